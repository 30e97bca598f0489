"""Errors and ranges from the paper, and from an independent scalar solver of the same scheme."""

import pytest

from support import paper

PUBLISHED = dict(form="published", shear=0)


@pytest.mark.parametrize(
    "degree, n, l1, l2, linf",
    [
        (1, 16, 1.23e-3, 1.56e-3, 1.07e-2),
        (1, 32, 2.67e-4, 3.54e-4, 3.05e-3),
        (2, 16, 2.83e-5, 4.28e-5, 4.11e-4),
        (3, 16, 9.82e-7, 1.61e-6, 4.68e-5),
    ],
)
def test_small_rows_of_the_papers_tables(rkdleg, degree, n, l1, l2, linf):
    errors = rkdleg(n=n, **paper(degree), **PUBLISHED).summary["errors"]["depth"]
    assert [errors["l1"], errors["l2"]] == pytest.approx([l1, l2], rel=0.02)
    assert errors["linf"] == pytest.approx(linf, rel=0.05)


@pytest.mark.parametrize(
    "degree, n, values",
    [
        (1, 8, [7.0332e-3, 7.0315e-3, 8.7021e-3, 8.8686e-3, 4.5423e-3]),
        (2, 8, [3.6039e-4, 3.5817e-4, 3.9134e-4, 3.8239e-4, 1.5137e-4]),
        (3, 8, [2.5839e-5, 2.5867e-5, 2.5486e-5, 2.5537e-5, 5.5705e-6]),
        (1, 16, [1.5539e-3, 1.5445e-3, 1.7678e-3, 1.8393e-3]),
    ],
)
def test_published_form_with_each_flux(rkdleg, degree, n, values):
    schemes = [
        ("leg", "P"),
        ("leg_isotropic", "P"),
        ("godunov", "P"),
        ("rusanov", "P"),
        ("godunov", "Q"),
    ]
    for (flux, space), value in zip(schemes, values):
        run = rkdleg(n=n, flux=flux, space=space, filter="off", **paper(degree), **PUBLISHED)
        assert run.l2 == pytest.approx(value, rel=1e-3), (flux, space)


@pytest.mark.parametrize(
    "settings, value",
    [
        ({"Discretization/Vertex states": "pair"}, 1.9411e-3),
        ({"Case/Williamson 2/Tilt": 0}, 1.5049e-3),
    ],
)
def test_published_form_varied(rkdleg, settings, value):
    assert rkdleg(settings, n=16, **paper(1), **PUBLISHED).l2 == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    "degree, settings, values",
    [
        (1, {}, {8: 4.2020e-3, 16: 8.4913e-4}),
        (2, {}, {8: 2.5882e-4, 16: 2.8933e-5}),
        (3, {}, {8: 1.7815e-5, 16: 1.0779e-6}),
        (4, {}, {4: 5.7946e-5, 8: 1.5018e-6}),
        (1, dict(flux="godunov"), {8: 5.9999e-3}),
        (2, dict(flux="godunov"), {8: 3.0819e-4}),
        (3, dict(flux="godunov"), {8: 1.8156e-5}),
        (1, dict(flux="rusanov"), {8: 5.7619e-3}),
        (2, dict(flux="rusanov"), {8: 2.9637e-4}),
        (3, dict(flux="rusanov"), {8: 1.7981e-5}),
        (1, dict(space="Q", courant=0.2, filter="off"), {8: 3.0699e-3}),
        (2, dict(space="Q", courant=0.12), {8: 1.3154e-4}),
        (3, dict(space="Q", courant=0.08), {8: 4.9871e-6}),
        (2, dict(case="lauter", end="1 d"), {4: 4.4010e-4, 8: 5.3653e-5, 16: 6.6519e-6}),
        (3, dict(case="lauter", end="1 d"), {4: 6.5899e-5, 8: 4.0538e-6}),
        (2, dict(case="deformation", end="2 d"), {4: 8.0543e-3, 8: 1.0563e-3, 16: 1.2931e-4}),
    ],
)
def test_default_form(rkdleg, degree, settings, values):
    for n, value in values.items():
        assert rkdleg(n=n, **{**paper(degree), **settings}).l2 == pytest.approx(value, rel=1e-3), n


@pytest.mark.parametrize("form, value", [("published", 1.3446e-4), ("balanced", 1.2415e-5)])
def test_shear_damping_keeps_slow_flow_stable(rkdleg, form, value):
    run = rkdleg({"Case/Williamson 2/Speed": 3}, n=6, end="40 d", form=form, **paper(3))
    assert run.l2 == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    "case, n, end, expected",
    [
        ("williamson5", 12, "5 d", [4992.1, 5973.7]),
        ("williamson6", 12, "7 d", [8237.7, 10537.8]),
        ("cross_polar", 8, "10 d", [5354.6, 6332.2]),
        ("galewsky", 24, "4 h", [9052.0, 10182.6]),
    ],
)
def test_range_of_the_surface(rkdleg, case, n, end, expected):
    run = rkdleg(case=case, n=n, end=end, **paper(3))
    assert run.summary["range"]["surface"] == pytest.approx(expected, abs=0.2)
