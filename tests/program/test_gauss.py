"""Collocation on Gauss points: against exact flows, and against Q, which has its polynomials."""

import numpy as np
import pytest

from physics import MOVING, all_modes, order, tracers
from support import DRY_DAM, ROOT, TILTED_FLOW, difference

CORNER = dict(levels=1, indicator="region", region="x + y + z > 1.3")


@pytest.mark.parametrize("degree, flux", [(1, "hllc"), (2, "leg"), (3, "hllc"), (4, "leg")])
def test_lauters_flow_converges_at_the_full_order_over_hanging_faces(rkdleg, degree, flux):
    flow = dict(case="lauter", space="gauss", degree=degree, flux=flux, end="12 h", every=0)
    coarse, fine = (rkdleg(**flow, **CORNER, n=n, out=f"n{n}") for n in (4, 8))
    assert order(coarse.l2, fine.l2) > degree + 0.6
    assert abs(fine.summary["drift"]["mass"]) < 1e-14


@pytest.mark.parametrize("case", ["lauter", "deformation"])
def test_it_is_as_accurate_as_q(rkdleg, case):
    flow = dict(case=case, n=4, degree=5, end="1 d", every=0, integrator="rk4_fitted")
    q, gauss = (rkdleg(**flow, space=space, out=space).l2 for space in ("Q", "gauss"))
    assert gauss < 1.3 * q


def test_lake_stays_at_rest_under_a_moving_patch(rkdleg):
    assert rkdleg(case="lake_at_rest", space="gauss", n=3, end="6 h", **MOVING).fastest_wind < 1e-9


def test_sources_and_tracers_agree_with_q(rkdleg):
    physics = TILTED_FLOW | tracers("none", "0; -dye * u^2 / 1e7", one=1, dye="1 + x * z")
    physics |= {"Sources/Depth": "1e-2 * sin(x + t / 1e4)", "Sources/Manning": 0.3}
    physics |= {"Sources/Relaxation time": "1 d", "Sources/Equilibrium surface": "4000 + 100 * y"}
    flow = dict(case="expression", n=4, degree=5, end="3 h", every=0, **CORNER)
    q, gauss = (rkdleg(physics, **flow, space=space, out=space) for space in ("Q", "gauss"))
    assert difference(q, gauss) < 1e-3  # the wind has kinks at the poles
    assert gauss.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-12)
    assert max(abs(gauss.summary["drift"][name]) for name in ("mass", "dye")) < 1e-14


@pytest.mark.parametrize("degree, flow", [(1, "williamson2"), (3, "williamson1"), (5, "lauter")])
def test_bounds_hold_at_the_nodes_and_on_the_sides_of_a_moving_mesh(rkdleg, degree, flow):
    """The output clamps a bounded tracer, so this evaluates the checkpoint's polynomials."""
    dye = tracers("bounds", dye="2 + (sin(5 * x + 1) * cos(4 * y) + z > 0.5)")
    run = rkdleg(dye, case=flow, space="gauss", degree=degree, n=2, end="2 h", ranks=3, **MOVING)
    legendre = np.polynomial.legendre
    nodes = legendre.leggauss(degree + 1)[0]
    at_nodes = legendre.legvander(nodes, degree)
    modes = all_modes(run)
    modes = modes.reshape(*modes.shape[:2], degree + 1, degree + 1)
    values = at_nodes @ modes @ at_nodes.T
    ratios = values[:, -1] / values[:, 0]
    to_ends = legendre.legvander([-1, 1], degree) @ np.linalg.inv(at_nodes)
    for found in (ratios, to_ends @ ratios, ratios @ to_ends.T):
        assert 2 - 1e-10 < found.min() < 2.001 and 2.999 < found.max() < 3 + 1e-10
    assert abs(run.summary["drift"]["dye"]) < 1e-13


def test_bounds_cost_no_more_accuracy_than_in_q(rkdleg):
    """The bell's foot overshoots most on the sides, where gauss has no nodes."""
    bell = {"Case/Williamson 1/Tilt": 45, "Tracers/Limiter": "bounds"}
    flow = dict(case="williamson1", n=7, degree=5, every=0, integrator="ssp_rk3_long")
    q, gauss = (rkdleg(bell, **flow, space=space, out=space).summary for space in ("Q", "gauss"))
    assert gauss["errors"]["bell"]["l2"] < 1.3 * q["errors"]["bell"]["l2"]


def test_held_background_stays_steady(rkdleg):
    flow = dict(case="williamson5", space="gauss", n=3, end="1 d")
    start = rkdleg(**{**flow, "end": "1e-6 s"}, out="start")
    assert difference(start, rkdleg({"Sources/Hold": "background"}, **flow)) < 1e-9


def test_run_resumes_on_other_ranks(rkdleg):
    settings = dict(case="williamson5", n=2, space="gauss", every="1 h", **MOVING)
    whole = rkdleg(**settings, end="2 h", out="whole")
    rkdleg(**settings, end="1 h", ranks=3)
    assert difference(whole, rkdleg(**settings, end="2 h", ranks=2, flags=["--resume"])) < 1e-12


@pytest.mark.parametrize(
    "full, short, words",
    [
        ({}, dict(form="published"), "does not go with the gauss space"),
        ({}, dict(states="all"), "does not go with the gauss space"),
        ({}, dict(method="dg_reference"), "has no gauss space"),
        ({}, DRY_DAM, "the limiter works in the nodal space only"),
    ],
)
def test_what_it_lacks_is_refused_by_name(rkdleg, full, short, words):
    assert words in rkdleg(full, space="gauss", status=2, **short).message


@pytest.mark.parametrize("case", ["galewsky", "williamson5"])
def test_fast_file_is_stable_at_its_own_courant_number(rkdleg, case):
    run = rkdleg(file=ROOT / f"parameter_files/{case}_fast.prm", every=0, formats="none")
    assert -1e-6 < run.summary["drift"]["energy"] < 1e-7 and run.stderr == ""
    assert -1e-2 < run.summary["drift"]["enstrophy"] < 0
