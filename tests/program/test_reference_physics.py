"""The plain solver's sources, viscosity and tracers, against mathematics and the fast solver."""

import numpy as np
import pytest

from support import RADIUS, TILTED_FLOW, difference

# Fine cells at a cube corner. Faces hang both inside panels and across a seam.
PATCH = dict(n=2, levels=1, indicator="region", region="x + y + 0.5 * z > 1.35")

# Nothing moves by itself here, as long as the wind is feeble.
STILL = {"Planet/Gravity": 1e-20, "Planet/Rotation rate": 0, "Discretization/Flux": "rusanov"}


def flow(surface, east=0, north=0):
    names = "Surface", "Eastward wind", "Northward wind"
    return {f"Case/Expression/{name}": text for name, text in zip(names, (surface, east, north))}


def take_steps(rkdleg, full, steps, step, **settings):
    usual = dict(case="expression", method="dg_reference", integrator="ssp_rk2", degree=2)
    run = rkdleg(full, end=f"{steps * step} s", every=f"{step} s", **usual | settings)
    assert run.summary["steps"] == steps
    return run


@pytest.mark.parametrize(
    "name, state, rate",
    [
        # The mean square of the relief is 300^2 / 15, and the level's energy stays.
        ("Surface", flow("1000 + 300 * x * y"), 6 * 6000 / (1000**2 + 6000)),
        ("Wind", flow(1000, "1e-6 * sin(2 * lat)", "1e-6 * sin(2 * lat)"), 4),
        ("Wind", flow(1000, "1e-6 * cos(lat)"), 0),
    ],
    ids=["surface", "wind", "rigid"],
)
def test_harmonics_decay_at_their_rates(rkdleg, name, state, rate):
    """Of degree l: the surface at l (l + 1) kappa / R^2, the wind at (l (l + 1) - 2) nu / R^2."""
    settings = {**STILL, **state, f"Viscosity/{name}": 2e6}
    run = take_steps(rkdleg, settings, 1, 200, degree=3, space="Q", **PATCH)
    found = -run.summary["drift"]["energy"] / (2 * 2e6 * 200 / RADIUS**2)
    assert found == pytest.approx(rate, rel=5e-4, abs=1e-4 * (rate == 0))


def test_relaxation_and_drag_follow_their_equations(rkdleg):
    """Water that arrives at rest leaves the momentum as it is, so only the drag takes that."""
    sources = {
        "Sources/Relaxation time": "1000 s",
        "Sources/Equilibrium surface": 1500,
        "Sources/Added mass": "at rest",
        "Sources/Drag time": "500 s",
    }
    start = {**STILL, **flow(1000, "1e-9 * cos(lat)")}
    run = take_steps(rkdleg, start | sources, 4, 25, n=2, integrator="rk4")
    depth = 1500 - 500 * np.exp(-0.1)
    end = flow(depth, f"{1e-6 * np.exp(-0.2) / depth} * cos(lat)")
    assert difference(run, rkdleg(end, case="expression", n=2, degree=2, end=0, out="end")) < 1e-7
    assert run.summary["added"]["mass"] > 0 and abs(run.summary["drift"]["mass"]) < 1e-14


TRACERS = {
    "Tracers/Names": "one, dye, twin",
    "Tracers/Initial": "1; x + z > 0.31; 3 - 2 * (x + z > 0.31)",
}
BOUNDED = {**TRACERS, "Tracers/Limiter": "bounds"}
VISCOSITY = {"Viscosity/Wind": 3e6, "Viscosity/Surface": 2e6}
FORMULAS = {
    "Sources/Depth": "1e-2 * x * cos(t / 300) - 1e-6 * (h - 2 * b)",
    "Sources/Eastward wind": "1e-3 * y * cos(lat) - 1e-6 * u * sqrt(u^2 + v^2)",
    "Sources/Northward wind": "1e-4 * u * sin(t / 500 + z)",
}
BUILT_IN = {
    "Sources/Relaxation time": "5 h",
    "Sources/Equilibrium surface": "4000 + 500 * x * cos(t / 400)",
    "Sources/Added mass": "at rest",
    "Sources/Drag time": "7 h",
    "Sources/Manning": 0.2,
}
REACTIONS = {
    "Tracers/Names": "fuel, ash",
    "Tracers/Initial": "max(0, x + z); 0.1",
    "Tracers/Sources": "-1e-4 * (fuel * ash + 0.3); 1e-4 * fuel * ash + 1e-8 * h * y",
}


def test_tracers_keep_constants_masses_bounds_and_relations(rkdleg):
    run = take_steps(rkdleg, TILTED_FLOW | BOUNDED | VISCOSITY, 4, 200, **PATCH)
    ranges, drifts = run.summary["range"], run.summary["drift"]
    assert max(abs(drifts[name]) for name in ("mass", "one", "dye", "twin")) < 1e-14
    assert ranges["dye"] == pytest.approx([0, 1], abs=1e-12)
    mass, _, _, _, _, _, dye, twin = np.swapaxes(list(run.cells().values()), 0, 1)
    assert np.abs(twin + 2 * dye - 3 * mass).max() < 1e-13 * mass.max()

    # Without the limiter, which would hide a fault.
    run = take_steps(rkdleg, TILTED_FLOW | TRACERS | VISCOSITY | FORMULAS, 4, 40, **PATCH)
    assert run.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-13)
    assert run.summary["range"]["dye"][1] > 1.01


def require_agreement(rkdleg, full, **settings):
    """After three steps, or more where the friction shortens them."""
    settings = dict(case="expression", degree=2, integrator="ssp_rk2") | settings
    fast, plain = (
        rkdleg(full, method=method, out=method, end="600 s", every="200 s", **settings)
        for method in ("dg", "dg_reference")
    )
    assert fast.summary["steps"] == plain.summary["steps"]
    assert difference(fast, plain) < 1e-13
    assert plain.summary["added"] == pytest.approx(fast.summary["added"], abs=1e-14)


FEATURES = {
    "sources": FORMULAS | BUILT_IN | TRACERS,
    "hold": {"Sources/Hold": "background"} | FORMULAS | VISCOSITY | TRACERS,
    "bounds": BOUNDED | VISCOSITY,
    "reactions": REACTIONS | {"Tracers/Limiter": "bounds"},
}
ON_BOTH_MESHES = pytest.mark.parametrize("mesh", [dict(n=2), PATCH], ids=["uniform", "patch"])


@ON_BOTH_MESHES
@pytest.mark.parametrize("feature", FEATURES)
def test_the_solvers_agree(rkdleg, feature, mesh):
    require_agreement(rkdleg, TILTED_FLOW | FEATURES[feature], **mesh)


@ON_BOTH_MESHES
def test_the_solvers_agree_under_a_prescribed_wind(rkdleg, mesh):
    require_agreement(rkdleg, {"Tracers/Limiter": "bounds"}, case="nair_lauritzen", **mesh)


def test_the_solvers_agree_where_friction_is_capped(rkdleg):
    """The automatic step would stay below the cap."""
    require_agreement(rkdleg, TILTED_FLOW | {"Sources/Manning": 3}, courant=50, n=2)


@pytest.mark.parametrize("space, form", [("Q", "balanced"), ("P", "published")])
def test_the_solvers_agree_on_all_at_once(rkdleg, space, form):
    full = TILTED_FLOW | FORMULAS | BUILT_IN | VISCOSITY | REACTIONS
    require_agreement(rkdleg, full, space=space, form=form, degree=3, integrator="rk4", **PATCH)
