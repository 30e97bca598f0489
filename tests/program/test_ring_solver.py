"""The one-dimensional reference for bores and coasts, against mathematics."""

import sys

import numpy as np
import pytest

from support import GRAVITY, RADIUS, ROOT

sys.path.insert(0, str(ROOT / "benchmarks/coasts"))
from rings import solve  # noqa: E402

DEEP = 1000
CELERITY = np.sqrt(GRAVITY * DEEP)


def flat(theta):
    return 0 * theta


def beach(theta):
    return 3000 * np.cos(theta) - 1500


def wave_towards_beach(theta):
    return 500 * np.exp(-(((theta - 1.3) / 0.15) ** 2))


def dam_break(shallow):
    """At the equator, until the sphere starts to matter. Also gives x / t."""
    time = 0.05 * RADIUS / CELERITY
    result = solve(lambda theta: np.where(theta < np.pi / 2, DEEP, shallow), flat, time, 6000)
    return result, RADIUS * (result.theta - np.pi / 2) / time


def rarefaction(speed):
    """Ritter's depth, at x / t."""
    return np.clip((2 * CELERITY - speed) / 3, 0, CELERITY) ** 2 / GRAVITY


def distance(depth, exact, speed):
    """In l1, over the reach of the waves."""
    near = np.abs(speed) < 2 * CELERITY
    return np.abs(depth - exact)[near].sum() / exact[near].sum()


def test_dam_break_on_dry_land_is_ritters():
    result, speed = dam_break(0)
    assert distance(result.depth, rarefaction(speed), speed) < 3e-3
    assert 1.7 * CELERITY < speed[result.depth > 1e-3].max() < 2 * CELERITY
    assert not result.depth[speed > 2.1 * CELERITY].any()


def test_dam_break_into_water_is_stokers():
    # Between the waves, the wind behind the bore equals that behind the rarefaction.
    shallow = 100
    depths = np.linspace(shallow, DEEP, 10001)
    behind_bore = (depths - shallow) * np.sqrt(GRAVITY / 2 * (1 / depths + 1 / shallow))
    middle = np.interp(0, behind_bore - 2 * (CELERITY - np.sqrt(GRAVITY * depths)), depths)
    wind = np.interp(middle, depths, behind_bore)
    bore = wind * middle / (middle - shallow)

    result, speed = dam_break(shallow)
    exact = np.where(speed < bore, np.maximum(rarefaction(speed), middle), shallow)
    assert distance(result.depth, exact, speed) < 3e-3
    assert speed[result.depth > (middle + shallow) / 2].max() == pytest.approx(bore, rel=0.01)
    assert np.interp(0.7 * bore, speed, result.wind) == pytest.approx(wind, rel=3e-3)


def test_legendre_mode_has_its_frequency_to_second_order():
    degree, amplitude = 3, 1e-4
    frequency = np.sqrt(degree * (degree + 1)) * CELERITY / RADIUS

    def mode(theta):
        return np.polynomial.Legendre.basis(degree)(np.cos(theta))

    def error(count):
        # The surface passes through its rest after 5/4 periods, so what is left is the phase error.
        time = 2.5 * np.pi / frequency
        result = solve(lambda theta: DEEP + amplitude * mode(theta), flat, time, count)
        return result.area @ np.abs(result.depth - DEEP) / amplitude

    coarse, fine = error(100), error(200)
    assert fine < 2e-3 and coarse / fine > 3.4


def test_lake_with_shores_stays_at_rest():
    def bottom(theta):
        return beach(theta) + 1200 * np.sin(11 * theta)

    result = solve(flat, bottom, 86400, 200)
    still = np.maximum(-bottom(result.theta), 0)
    assert np.count_nonzero(np.diff(still > 0)) >= 3
    assert np.abs(result.depth - still).max() < 1e-9
    assert np.abs(result.wind).max() < 1e-9


def test_flood_keeps_its_mass():
    start, end = (solve(wave_towards_beach, beach, time, 300) for time in (0, 30000))
    assert np.count_nonzero((start.depth == 0) & (end.depth > 1)) > 3
    assert end.depth.min() >= 0

    bands = -np.diff(np.cos(np.linspace(0, np.pi, 301)))
    assert bands @ end.depth == pytest.approx(bands @ start.depth, rel=1e-13)


def test_wave_on_a_slope_keeps_its_energy():
    def energy(time):
        result = solve(wave_towards_beach, lambda theta: beach(theta) - 3000, time, 1000)
        surface = result.depth + beach(result.theta) - 3000
        return result.area @ (result.depth * result.wind**2 + GRAVITY * surface**2)

    assert energy(10000) == pytest.approx(energy(0), rel=1e-3)
