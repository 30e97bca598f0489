"""The two finite-volume comparators."""

import numpy as np
import pytest

from support import TILTED_FLOW, difference

METHODS = ["fv_linear", "fv_weno5"]


@pytest.mark.parametrize(
    "method, sizes, order", [("fv_linear", "32,64", 1.9), ("fv_weno5", "12,24", 4)]
)
def test_order_across_seams(rkdleg, method, sizes, order):
    table = rkdleg(method=method, end="12 h", flags=["--convergence", sizes]).table(
        "convergence.csv"
    )
    assert table["depth_l2_order"][1] > order
    assert table["depth_linf_order"][1] > order - 0.3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "flux, form", [("leg", "balanced"), ("leg", "published"), ("godunov", "balanced")]
)
def test_mass_is_conserved(rkdleg, method, flux, form):
    summary = rkdleg(
        TILTED_FLOW, case="expression", n=5, method=method, flux=flux, form=form
    ).summary
    assert abs(summary["drift"]["mass"]) < 1e-13
    assert summary["unknowns"] == 3 * summary["cells"]


@pytest.mark.parametrize("method", METHODS)
def test_lake_stays_at_rest(rkdleg, method):
    assert rkdleg(case="lake_at_rest", n=8, method=method).fastest_wind < 1e-10


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [5, 12])
def test_ranks_agree_and_a_run_resumes(rkdleg, method, n):
    settings = dict(case="expression", n=n, method=method, every="3 h")
    whole = rkdleg(TILTED_FLOW, end="6 h", out="whole", **settings)
    rkdleg(TILTED_FLOW, end="3 h", ranks=2, **settings)
    resumed = rkdleg(TILTED_FLOW, end="6 h", ranks=3, flags=["--resume"], **settings)
    assert difference(whole, resumed) < 1e-12


def test_weno_does_not_overshoot_a_dam_break(rkdleg):
    dam = {"Case/Expression/Surface": "if(z > 0, 1500, 1000)", "Planet/Rotation rate": 0}
    linear, weno = (
        np.ptp(
            rkdleg(dam, case="expression", n=16, end="3 h", method=method).summary["range"][
                "surface"
            ]
        )
        for method in METHODS
    )
    assert weno < 505 and linear > 530


@pytest.mark.parametrize(
    "settings, cause, cure",
    [
        (dict(method="fv_weno5", n=4), "stencil", "to 5 or more"),
        (dict(method="fv_linear", n=2), "stencil", "to 3 or more"),
        (dict(method="fv_linear", levels=1), "uniform mesh", "Adaptation/Levels to 0"),
        (dict(method="dg_reference", n=1), "mapping", "to 2 or more"),
        (dict(method="dg_reference", ranks=2), "one rank, not 2", "without mpirun"),
    ],
)
def test_limits_of_the_comparators_are_refused(rkdleg, settings, cause, cure):
    message = rkdleg(status=2, **settings).message
    assert cause in message and cure in message
    assert not (rkdleg.directory / "output").exists()
