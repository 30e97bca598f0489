"""A slow tide on a small planet, which floods a beach but not the polder behind it."""

import numpy as np

from pictures import on_sphere

# The ground is 20 x, so a sea at the level L has the mean depth (L + 20)^2 / 80. The source covers
# a quarter of the sphere.
PERIOD, PEAK = 8000, 3
RATE = 4 * np.pi * ((PEAK + 20) ** 2 - 400) / 80 / PERIOD
SHORE = {
    "Planet/Radius": 2000,
    "Planet/Rotation rate": 0,
    "Adaptation/Sea level": 0,
    "Sources/Depth": f"{RATE} * (1 - tanh(8 * (x + 0.5))) / 2 * sin(2 * pi * t / {PERIOD})"
    f" * (t < {PERIOD} && x < -0.1)",
    "Output/Windows": "shore, 55, 105, 5, 35, 0.25",
}
FLOOD = dict(
    case="expression",
    bottom="x > 0.3 && x < 0.42 ? -3 : 20 * x",
    surface="x < 0.2 ? 0 : -100",
    n=1,
    degree=2,
    levels=5,
    indicator="region",
    region=f"t > {PERIOD + 100} || abs(x - 0.15) > 0.4 ? 0"
    " : y > 0 && abs(z - 0.35) < 0.3 ? 5 : 4",
    rounds="200 s",
    every=f"{PERIOD / 2} s",
    end=f"{PERIOD + 1500} s",
)


def ground(window):
    """The height of the beach at a window's points, and where the polder surely is."""
    x = on_sphere(*np.meshgrid(window["lon"], window["lat"]))[..., 0]
    return 20 * x, (x > 0.33) & (x < 0.39)
