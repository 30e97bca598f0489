"""The case random and the stirring, against their definitions and linear theory."""

import numpy as np
import pytest

from package import FLOW, model_of, relative, rk
from support import DAY, OMEGA, RADIUS, difference

RANDOM = {"Case/Name": "random", "Case/Random/Degrees": "3, 7", "Case/Random/Seed": 5}
CALM = {"Case/Name": "expression", "Case/Expression/Surface": 10, "Planet/Rotation rate": 0}
STIRRED = {"Stirring/Rate": 1e-12, "Stirring/Degrees": "3, 7"}
STRONG = {**RANDOM, **STIRRED, "Stirring/Rate": 1e-3}
GRID = np.arange(0, 360, 15) + 1, np.arange(-90, 91, 15)[:, None]


def mean(model, values):
    return np.average(values, weights=model.points.area)


def energy(model):
    return mean(model, model["eastward_wind"] ** 2 + model["northward_wind"] ** 2) / 2


def as_wind(model, time):
    """A calm model with the stirring of a time for its wind, in the place of an acceleration."""
    twin = model.copy()
    twin.set_state(model.state + model.evaluate(time, model.state))
    return twin


def test_each_degree_has_its_share_of_the_energy(rkdleg):
    given = {**RANDOM, "Case/Random/Speed": 30, "Case/Random/Mean depth": 8000}
    result = rkdleg(given, n=5, degree=5, space="Q", end=0, formats="spectrum")
    table = result.table("spectrum.csv")
    expected = np.where((table["degree"] >= 3) & (table["degree"] <= 7), 30**2 / 2 / 5, 0)
    assert np.abs(table["rotational"] - expected).max() < 1e-3
    assert table["divergent"].max() < 1e-7
    assert result.table()["mass"][0] == pytest.approx(4 * np.pi * RADIUS**2 * 8000, rel=1e-8)


def test_the_surface_balances_the_wind():
    # The divergence would otherwise grow at about f times the vorticity.
    model = model_of({**RANDOM, "Case/Random/Speed": 80}, n=8, degree=5, space="gauss")
    start = model["divergence"]
    model.advance_to(60)
    growth = np.sqrt(mean(model, (model["divergence"] - start) ** 2)) / 60
    assert growth < 1e-2 * OMEGA * np.sqrt(mean(model, model["vorticity"] ** 2))

    # The elliptic solve on the mesh is another way to it.
    model.reinitialise()
    surface = model["surface"]
    model.set_fields(balance=True)
    assert np.abs(model["surface"] - surface).max() < 1e-4 * np.ptp(surface)


def test_a_seed_gives_one_field_on_any_mesh():
    first, second, other = (
        model_of({**RANDOM, "Case/Random/Seed": seed}, n=n, degree=5, space=space)
        for seed, n, space in ((5, 6, "gauss"), (5, 9, "nodal"), (6, 6, "gauss"))
    )
    for name in FLOW[1:]:
        assert relative(first.sample(name, *GRID), second.sample(name, *GRID)) < 2e-3
        assert relative(first.sample(name, *GRID), other.sample(name, *GRID)) > 0.5


def test_the_stirring_is_one_field_without_divergence():
    given = {**CALM, **STIRRED, "Stirring/Rate": 1e-2}
    first = model_of(given, n=6, degree=5, space="gauss")
    others = [
        model_of(given, n=8, degree=5, space="P"),
        model_of(given, n=6, degree=5, space="nodal", precision="single"),
        model_of(given, n=6, degree=5, space="Q", boxes="1, 1, 0, 90, 0, 90", indicator="none"),
    ]
    for time in (1e9, -5000, 3 * DAY):
        stirring = as_wind(first, time)
        for other in others:
            found = as_wind(other, time).sample(FLOW[1:], *GRID)
            assert relative(found, stirring.sample(FLOW[1:], *GRID)) < 1e-2
    parts = stirring.spectrum()
    assert parts.divergent.sum() < 1e-6 * parts.rotational.sum()
    assert parts.rotational.sel(degree=slice(3, 7)).sum() > (1 - 1e-6) * parts.rotational.sum()


def test_the_correlation_is_an_exponential_with_the_rate_as_its_integral():
    model = model_of({**CALM, **STIRRED, "Stirring/Time": "2 h"}, space="gauss", degree=5)
    rest, spacing = model.state, 0.1 * 7200 * 1.01
    winds = []
    for k in range(4000):
        model.set_state(rest + model.evaluate(k * spacing, rest))
        winds.append([model[name][::7] for name in FLOW[1:]])
    winds, area = np.array(winds), model.points.area[::7]
    lags = np.arange(0, 31, 5)
    products = [(winds[lag:] * winds[: len(winds) - lag]).sum(1).mean(0) for lag in lags]
    found = np.average(products, 1, area) / (1e-12 / 7200)
    assert np.abs(found - np.exp(-lags * spacing / 7200)).max() < 0.06


@pytest.mark.parametrize("space, precision", [("gauss", "single"), ("P", "double")])
def test_weak_stirring_settles_at_the_energy_of_linear_theory(space, precision):
    # du/dt = a - r u has the mean |u|^2 / 2 = Rate / (2 r (1 + r T)).
    given = {**CALM, **STIRRED, "Stirring/Rate": 1e-9, "Sources/Drag time": "2 d"}
    model = model_of(given, n=4, degree=4, space=space, precision=precision)
    energies = []
    for day in range(10, 1000, 2):
        model.advance_to(day * DAY)
        energies.append(energy(model))
    assert np.mean(energies) == pytest.approx(1e-9 * DAY / 1.5, rel=0.05)


def test_the_steps_do_not_change_the_stirring():
    long, short = (
        model_of({**CALM, **STIRRED, "Time/Longest step": step}) for step in ("auto", "20 min")
    )
    for model in (long, short):
        model.advance_to(3 * DAY)
    assert long.n_steps == 12
    assert relative(long["eastward_wind"], short["eastward_wind"]) < 0.03


def test_hold_does_not_take_the_first_stirring_away():
    plain, held = (model_of({**CALM, **STIRRED, "Sources/Hold": h}) for h in ("none", "background"))
    for model in (plain, held):
        model.advance_to(DAY)
    assert relative(held["eastward_wind"], plain["eastward_wind"]) < 1e-6


@pytest.mark.parametrize(
    "more",
    [
        dict(space="P", levels=1),
        dict(space="gauss", precision="single", levels=1),
        dict(limiter="on", boxes="3, 3, 0, 10, 0, 10", indicator="none", local="on"),
    ],
)
def test_it_resumes_exactly_and_on_any_ranks(rkdleg, more):
    given = dict(n=3, every="2 h", **more)
    whole = rkdleg(STRONG, **given, end="8 h", out="whole")
    rkdleg(STRONG, **given, end="4 h")
    assert difference(whole, rkdleg(STRONG, **given, end="8 h", flags=["--resume"])) == 0
    tolerance = 1e-5 if "precision" in more else 1e-11
    assert difference(whole, rkdleg(STRONG, **given, end="8 h", out="three", ranks=3)) < tolerance


@pytest.mark.parametrize(
    "given, words",
    [
        *(({**RANDOM, "Case/Random/Degrees": d}, "no band") for d in ("7, 3", "0, 3", "3-7", 401)),
        ({**STIRRED, "Stirring/Degrees": "1.5, 3"}, "no band"),
        ({**STIRRED, "Stirring/Time": 0}, "white"),
        ({**STIRRED, "Discretization/Method": "dg_reference"}, "has no stirring"),
        ({**STIRRED, "Case/Name": "williamson1"}, "prescribes its wind"),
    ],
)
def test_refusals(rkdleg, given, words):
    assert words in rkdleg(given, n=3, status=2).message


@pytest.mark.parametrize("given", [{"Case/Name": "random"}, {"Stirring/Rate": 1e-5}])
def test_the_cure_for_a_mesh_that_is_too_coarse(given):
    with pytest.warns(rk.RunWarning, match="too coarse") as caught:
        model_of(given)
    assert not model_of(given, n=str(caught[0].message).split()[-3]).messages
