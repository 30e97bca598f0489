"""The plain solver on FEValues and the MatrixFree one solve the same discrete equations."""

import numpy as np
import pytest

from support import FLUXES, difference

# At N = 3 this covers the mountain's top, a seam and a cube corner, and leaves hanging faces.
REFINED = dict(levels=1, indicator="region", region="0.4 * x - 0.7 * y + 0.6 * z > 0.9")


def require_agreement(rkdleg, steps, **settings):
    """After these steps, which land on outputs."""
    fast, plain = (
        rkdleg(method=method, out=method, end=f"{100 * steps} s", every="100 s", **settings)
        for method in ("dg", "dg_reference")
    )
    start = rkdleg(end=0, **settings)
    assert fast.summary["steps"] == plain.summary["steps"] == steps
    assert fast.summary["unknowns"] == plain.summary["unknowns"]
    assert difference(fast, plain) < 1e-11 and difference(fast, start) > 1e-4
    for field, extremes in fast.summary["range"].items():
        assert plain.summary["range"][field] == pytest.approx(
            extremes, abs=1e-11 * np.abs(extremes).max()
        )
    return plain


# Each flux meets each space and each form, and each space meets each form.
PAIRS = [
    (flux, space, form)
    for k, flux in enumerate(FLUXES)
    for space, form in zip("QP" if k % 2 else "PQ", ["balanced", "published"])
]


@pytest.mark.parametrize("flux, space, form", PAIRS)
def test_over_the_mountain_with_hanging_faces(rkdleg, flux, space, form):
    run = require_agreement(
        rkdleg,
        steps=20,
        case="williamson5",
        n=3,
        degree=2,
        integrator="ssp_rk2",
        flux=flux,
        space=space,
        form=form,
        **REFINED
    )
    assert {level for _, level, _, _ in run.cells()} == {0, 1}


@pytest.mark.parametrize(
    "settings",
    [
        dict(case="williamson5", n=3, degree=3, integrator="rk4"),
        dict(case="deformation", n=2, degree=1, integrator="ssp_rk3", states="pair"),
        dict(case="williamson2", n=2, degree=5, integrator="ssp_rk3"),
    ],
    ids=lambda settings: settings["case"],
)
def test_on_uniform_meshes(rkdleg, settings):
    require_agreement(rkdleg, steps=100, **settings)


@pytest.mark.parametrize("stepping", [{}, dict(integrator="rk4", courant=0.2)])
def test_steps_and_refinement_agree(rkdleg, stepping):
    fast, plain = (
        rkdleg(
            case="williamson6",
            n=2,
            degree=2,
            levels=1,
            end="3 h",
            rounds="1 h",
            method=method,
            out=method,
            **stepping
        )
        for method in ("dg", "dg_reference")
    )
    assert fast.summary["steps"] == plain.summary["steps"] and difference(fast, plain) < 1e-11
