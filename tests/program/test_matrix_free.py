"""The operator in MatrixFree's cell and face loops solves the same discrete equations as dg."""

import pytest

from support import TILTED_FLOW, difference

MATRIX_FREE = dict(method="dg_matrix_free")
LIKE_IT = dict(method="dg", space="Q", states="pair")


def require_agreement(rkdleg, full=None, ranks=1, **settings):
    """Each method finds its own steps, so this compares their Courant numbers too."""
    settings = {"end": "1 d", "every": 0, **settings}
    expected = rkdleg(full, **settings, **LIKE_IT, out="dg")
    found = rkdleg(full, **settings, **MATRIX_FREE, ranks=ranks)
    assert found.summary["steps"] == expected.summary["steps"] > 3
    # Their rounding differs, so equal results would mean that one operator has run twice.
    assert 0 < difference(expected, found) < 1e-10


# An odd N leaves spare lanes in the batches of cells. Of seven ranks, one has no cell at N = 1.
@pytest.mark.parametrize(
    "flux, degree, n, integrator, ranks",
    [
        ("leg", 3, 3, "rk4", 3),
        ("leg_isotropic", 2, 4, "ssp_rk3", 1),
        ("godunov", 4, 1, "rk4", 7),
        ("hllc", 5, 2, "rk4_fitted", 1),
    ],
)
def test_it_agrees_with_dg_over_a_bottom(rkdleg, flux, degree, n, integrator, ranks):
    settings = dict(flux=flux, degree=degree, n=n, integrator=integrator, ranks=ranks)
    require_agreement(rkdleg, TILTED_FLOW, case="expression", **settings)


def test_it_agrees_under_a_forcing(rkdleg):
    require_agreement(rkdleg, case="deformation", flux="leg", n=3, degree=2)


def test_it_takes_a_users_flux_and_integrator_about_a_tilted_axis(rkdleg):
    """That flux is Rusanov's. A stated Courant number has the paper's meaning."""
    own = dict(program="tests/extended_program", flux="lax_friedrichs", integrator="midpoint")
    require_agreement(rkdleg, case="williamson2", n=3, degree=1, courant=0.1, **own)


def test_lake_stays_at_rest_and_keeps_its_mass(rkdleg):
    run = rkdleg(case="lake_at_rest", n=3, degree=3, end="1 d", **MATRIX_FREE)
    assert run.fastest_wind < 1e-9 and abs(run.summary["drift"]["mass"]) < 1e-14


def test_run_resumes_on_other_ranks(rkdleg):
    settings = dict(case="williamson5", n=3, degree=2, every="3 h", **MATRIX_FREE)
    whole = rkdleg(**settings, end="6 h", out="whole")
    rkdleg(**settings, end="3 h")
    resumed = rkdleg(**settings, end="6 h", ranks=2, flags=["--resume"])
    assert "Resuming at" in resumed.stdout and difference(whole, resumed) < 1e-12


def test_too_long_steps_are_reported(rkdleg):
    run = rkdleg(case="williamson5", n=2, degree=2, courant=20, status=1, **MATRIX_FREE)
    assert "blew up at time" in run.stderr
