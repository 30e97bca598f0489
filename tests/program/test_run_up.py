"""Long waves on plane beaches, against the theory of Carrier and Greenspan (1958)."""

import numpy as np
import pytest

from support import GRAVITY

RADIUS, DEPTH, LENGTH = 1e6, 1000, 40e3
HEIGHT, START, WIDTH = 4, 90e3, 20e3

# The distance inland, from a shore through 0 E, 0 N that follows no line of the mesh.
INLAND = "(R * asin(0.6 * y + 0.8 * z))"
BEACH = dict(
    case="expression",
    bottom=f"min(max({DEPTH / LENGTH} * {INLAND}, -{DEPTH}), 300)",
    surface=f"{HEIGHT} * exp(-(({INLAND} + {START}) / {WIDTH})^2)",
    n=16,
    indicator="none",
    flux="hllc",
    every=0,
)
PLANET = {"Planet/Radius": RADIUS, "Planet/Rotation rate": 0}


def linear_surface(distance):
    """The times, and the surface at this distance from the shore, for the half of the hump that
    runs inland (Synolakis 1987). At the shore, its greatest value is the nonlinear run-up too."""
    times, speed = np.arange(8192.0), np.sqrt(GRAVITY * DEPTH)
    at_toe = HEIGHT / 2 * np.exp(-(((START - LENGTH - speed * times) / WIDTH) ** 2))
    spectrum = np.fft.rfft(at_toe)[:200]
    phase = 4 * np.pi * np.fft.rfftfreq(times.size)[:200] * LENGTH / speed
    angles = (np.arange(400) + 0.5) * np.pi / 400

    def bessel(order, x):
        return np.cos(order * angles - np.outer(x, np.sin(angles))).mean(axis=1)

    gain = 2 * bessel(0, phase * np.sqrt(distance / LENGTH))
    return times, np.fft.irfft(spectrum * gain / (bessel(0, phase) + 1j * bessel(1, phase)), 8192)


def probes(distances):
    angle = np.asarray(distances) / RADIUS
    lon, lat = np.arctan2(0.6 * np.sin(angle), np.cos(angle)), np.arcsin(0.8 * np.sin(angle))
    return "; ".join(f"{x:.10f}, {y:.10f}" for x, y in np.degrees([lon, lat]).T)


def along_the_shore(level, length, width, begins):
    """Boxes of one level, which reach `length` each way and are 2 `width` wide, in degrees."""
    steps = np.arange(-length, length + 1e-9, width / 2)
    edges = ((0.8 * s - width, 0.8 * s + width, -0.6 * s - width, -0.6 * s + width) for s in steps)
    items = (", ".join(f"{edge:.4f}" for edge in box) for box in edges)
    return "; ".join(f"{level}, {level}, {item}, {begins} s, 1 h" for item in items)


def test_run_up_in_boxes_of_ten_levels(rkdleg):
    """The finest cells are 96 m wide, so their nodes are at most 43 m apart."""
    strips = [(6, 3, 0.25, 600), (8, 0.6, 0.06, 700), (10, 0.15, 0.03, 800)]
    boxes = "; ".join(["3, 3, -11, 9, -12, 8", *(along_the_shore(*strip) for strip in strips)])
    output = dict(probes=probes(np.arange(0, 600, 5)), fields="bottom, highest_surface")
    table = rkdleg(PLANET, **BEACH, **output, boxes=boxes, end="1350 s").table("probes.csv")
    highest, bottom = (table[name][-120:] for name in ("highest_surface", "bottom"))
    run_up = highest[highest > bottom + 1e-3].max()
    assert run_up == pytest.approx(linear_surface(0)[1].max(), rel=0.02)


def test_a_low_wave_comes_back_from_a_coast_that_few_nodes_resolve(rkdleg):
    """The nodes lie 19 m apart in depth. HLL between them would damp the wave."""
    low = BEACH | dict(surface=f"{BEACH['surface']} / 100", probes=probes([-20e3]), end="2000 s")
    boxes = "3, 3, -14, 12, -15, 11; " + along_the_shore(5, 5, 0.33, 400)
    every = {"Output/Probe interval": "10 s"}
    table = rkdleg(PLANET | every, **low, boxes=boxes).table("probes.csv")
    right = np.interp(table["time"], *linear_surface(20e3)) / 100
    assert np.linalg.norm(table["surface"] - right) < 0.08 * np.linalg.norm(right)
