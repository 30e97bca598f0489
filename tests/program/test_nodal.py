"""The nodal space on smooth flows."""

import numpy as np
import pytest

from support import FLUXES, ROOT, difference

PATCH = dict(levels=1, indicator="region", region="x + y + z > 1.2")


@pytest.mark.parametrize("degree, flux", list(zip(range(1, 6), FLUXES)))
def test_order_on_lauters_flow(rkdleg, degree, flux):
    settings = dict(case="lauter", space="nodal", degree=degree, flux=flux, end="6 h")
    coarse, fine = (rkdleg(n=n, **settings).l2 for n in (6, 12))
    assert np.log2(coarse / fine) > degree + 0.5


@pytest.mark.parametrize("limiter", ["off", "on"])
def test_order_across_hanging_faces_that_move(rkdleg, limiter):
    settings = dict(case="lauter", space="nodal", limiter=limiter, end="6 h", rounds="30 min")
    patch = dict(PATCH, region="x * cos(t / 1e4) + y * sin(t / 1e4) + z > 1")
    coarse, fine = (rkdleg(n=n, out=f"n{n}", **patch, **settings) for n in (6, 12))
    assert np.log2(coarse.l2 / fine.l2) > 3
    assert abs(fine.summary["drift"]["mass"]) < 1e-14


def test_forced_flow_converges(rkdleg):
    coarse, fine = (rkdleg(case="deformation", space="nodal", n=n, end="1 d").l2 for n in (6, 12))
    assert np.log2(coarse / fine) > 3


def test_slow_flow_is_stable(rkdleg):
    run = rkdleg({"Case/Williamson 2/Speed": 3}, space="nodal", n=4, end="40 d", every="10 d")
    errors = run.table()["depth_l2"]
    assert errors[-1] < 1e-3 and errors[-1] < 5 * errors[1]


@pytest.mark.parametrize("case", ["williamson2", "williamson5", "williamson6", "galewsky"])
def test_limiter_leaves_a_smooth_case_alone(rkdleg, case):
    steps = {"Time/Integrator": "ssp_rk3", "Time/Courant number": 0.1, "Time/Step rule": "safe"}
    settings = dict(case=case, n=12, space="nodal", end="6 h")
    off, on = (rkdleg(steps, **settings, limiter=word, out=word) for word in ("off", "on"))
    assert difference(off, on) < 1e-13


def test_balanced_state_and_streamfunction_agree_with_the_modal_ones(rkdleg):
    coarse = {"Topography/File": "/usr/share/ferret-vis/data/etopo120.cdf"}
    settings = dict(file=ROOT / "parameter_files/forecast.prm", n=8, end="1 h", formats="none")
    modal, plain, limited = (
        rkdleg(coarse, **settings, **scheme).summary["range"]
        for scheme in ({"space": "Q"}, {"space": "nodal"}, {"limiter": "on"})
    )
    for nodal in (plain, limited):
        assert nodal["surface"] == pytest.approx(modal["surface"], abs=20)
        assert nodal["streamfunction"] == pytest.approx(modal["streamfunction"], rel=0.02)
