"""Flows with sources, tracers or viscosity that have known solutions, as parameters."""

Settings = dict[str, object]

RADIUS, DAY = 6.37122e6, 86400.0

# One level of refinement within 37 degrees of a cube corner, and so over its three seams.
PATCH: Settings = {
    "Adaptation/Levels": 1,
    "Adaptation/Indicator": "region",
    "Adaptation/Region": "(x + y + z) / sqrt(3) > 0.8 ? 1 : 0",
}


def manufactured() -> Settings:
    """The wind (30, 5) cos(lat) m/s, which diverges, over a depth and a tracer that swing.

    The sources are what the equations leave over. They use the state where they can.
    """
    omega = 2e-5
    cos, sin = f"cos({omega}*t)", f"sin({omega}*t)"
    dye = f"2 + y*z*{cos}"
    return {
        "Case/Name": "expression",
        "Case/Expression/Surface": f"4000 + 200*x*{cos} + 100*z",
        "Case/Expression/Eastward wind": "30*cos(lat)",
        "Case/Expression/Northward wind": "5*cos(lat)",
        "Case/Expression/Exact": "true",
        "Sources/Depth": f"-200*{omega}*x*{sin} "
        f"+ (500*(1 - z^2) - 200*{cos}*(30*y + 5*x*z) - 10*z*h) / R",
        "Sources/Eastward wind": f"-(300*z*cos(lat) + 200*g*{cos}*sin(lon)) / R - 2*Omega*z*v",
        "Sources/Northward wind": f"((875*z + 100*g)*cos(lat) - 200*g*{cos}*z*cos(lon)) / R "
        "+ 2*Omega*z*u",
        "Tracers/Names": "dye",
        "Tracers/Initial": dye,
        "Tracers/Sources": f"-{omega}*y*z*{sin} + {cos}*(30*x*z + 5*y*(1 - 2*z^2)) / R "
        f"+ ({dye} - dye) / 1e5",
        "Tracers/Exact": "true",
        "Time/End time": "1 d",
    }


def harmonic(kind: str, viscosity: float = 3e7) -> Settings:
    """A spherical harmonic of the vorticity, the divergence or the surface, which decays.

    Without rotation, with almost no gravity and with a faint wind, the viscosity alone acts. At the
    degree l, the wind decays at (l (l + 1) - 2) nu / R^2, and the surface at l (l + 1) nu / R^2.
    """

    def decay(factor: int) -> str:
        return f"exp(-{factor * viscosity}*t/R^2)"

    surface, east, north = "1000", "0", "0"
    if kind == "vorticity":  # of the streamfunction x y z
        east = f"-1e-6*cos(lat)*(1 - 3*z^2)*sin(2*lon)/2*{decay(10)}"
        north = f"1e-6*cos(lat)*z*cos(2*lon)*{decay(10)}"
    elif kind == "divergence":  # of the potential x z
        east = f"-1e-6*z*sin(lon)*{decay(4)}"
        north = f"1e-6*cos(2*lat)*cos(lon)*{decay(4)}"
    else:
        surface = f"1000 + 1000*x*y*z*{decay(12)}"
    return {
        "Case/Name": "expression",
        "Case/Expression/Surface": surface,
        "Case/Expression/Eastward wind": east,
        "Case/Expression/Northward wind": north,
        "Case/Expression/Exact": "true",
        "Planet/Gravity": 1e-12,
        "Planet/Rotation rate": 0,
        "Discretization/Flux": "rusanov",
        "Viscosity/Surface" if kind == "surface" else "Viscosity/Wind": viscosity,
        "Time/End time": "1 d",
    }


def error_of_harmonic(kind: str, summary: dict) -> float:
    """In l2, relative to the harmonic. Its rms in the surface is 1 / sqrt(105) of the depth."""
    errors = summary["errors"]
    return errors["depth"]["l2"] * 105**0.5 if kind == "surface" else errors["northward_wind"]["l2"]
