"""The calls for arrays, among the sweep's combinations of all features."""

import os
import pickle

import numpy as np
import pytest

from package import FLOW, rk
from sweep import Combination

pytestmark = pytest.mark.filterwarnings("ignore::rkdleg.RunWarning")


@pytest.mark.parametrize("seed", range(int(os.environ.get("RKDLEG_SEEDS", 12))))
def test_combination(seed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    combination = Combination(seed)
    combination.write_data(tmp_path)
    model, end = rk.Model(combination.settings()), combination.end
    given = model.parameters
    model.advance_to(end / 2)
    twins = [model.copy(), pickle.loads(pickle.dumps(model))]

    # Other winds and tracers, and then the old ones again.
    names = FLOW + ["one", "dye"] * ("dye" in given["Tracers/Names"])
    other = model.copy()
    before, fields = other.state, {name: other[name] for name in names}
    other.set_fields(fields)
    assert np.array_equal(other.state, before)
    if given["Discretization/Limiter"] == "off" and given["Tracers/Limiter"] != "bounds":
        other.set_fields({name: 1.01 * values for name, values in fields.items()})
        other.set_fields(fields)
        rounding = 1e-6 if given["Discretization/Precision"] == "single" else 1e-13
        assert np.abs(other.state - before).max() < rounding * np.abs(before).max()

    model.advance_to(end)
    expected = model.state
    model.reinitialise()
    model.advance_to(end / 2)
    is_exact = given["Discretization/Space"] != "gauss" or "single" in given.values()
    is_exact &= not given["Discretization/Method"].startswith("dg_")
    for twin in [model, *twins]:
        twin.advance_to(end)
        tolerance = 0 if is_exact or twin is model else 1e-11 * np.abs(expected).max()
        assert np.abs(twin.state - expected).max() <= tolerance
