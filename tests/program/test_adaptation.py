import numpy as np
import pytest

from support import DAY, FLUXES, difference, paper

# A cap that covers a cube corner and its three seams.
CORNER = dict(levels=1, indicator="region", region="(x + y + z) / sqrt(3) > 0.8")

# A cap that circles at 30 north once a day, over the mountain, seams and corners.
MOVING = dict(
    levels=2,
    indicator="region",
    rounds="20 min",
    region="2 * (0.866 * cos(lat) * cos(lon - Omega * t) + 0.5 * z > 0.93)",
)


@pytest.mark.parametrize(
    "flux, form, space", [*((flux, "balanced", "P") for flux in FLUXES), ("leg", "published", "Q")]
)
def test_mass_is_conserved_on_a_changing_mesh(rkdleg, flux, form, space):
    run = rkdleg(
        case="williamson5",
        n=4,
        degree=2,
        end="1 d",
        every="2 h",
        flux=flux,
        form=form,
        space=space,
        **MOVING,
    )
    table = run.table()
    assert len(set(table["cells"])) >= 3
    assert np.abs(table["mass"] / table["mass"][0] - 1).max() < 1e-13


@pytest.mark.parametrize("flux, degree, ranks", [("leg", 3, 2), ("leg", 1, 1), ("godunov", 2, 1)])
def test_lake_stays_at_rest_on_a_changing_mesh(rkdleg, flux, degree, ranks):
    run = rkdleg(
        case="lake_at_rest",
        n=6,
        end="1 d",
        every="2 h",
        flux=flux,
        degree=degree,
        ranks=ranks,
        **MOVING,
    )
    assert len(set(run.table()["cells"])) >= 3
    assert max(run.table()[f"{wind}ward_wind_linf"].max() for wind in ("east", "north")) < 1e-9


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_order_with_a_fine_region(rkdleg, degree):
    settings = dict(case="lauter", degree=degree, end="1 d", flags=["--convergence", "6,12"])
    refined = rkdleg(out="refined", **settings, **CORNER).table("convergence.csv")
    uniform = rkdleg(out="uniform", **settings).table("convergence.csv")
    assert refined["depth_l2_order"][1] == pytest.approx(degree + 1, abs=0.3)
    assert (refined["depth_l2"] <= uniform["depth_l2"]).all()


def test_slow_flow_is_stable_with_hanging_faces(rkdleg):
    run = rkdleg({"Case/Williamson 2/Speed": 3}, n=6, end="40 d", **paper(3), **CORNER)
    assert run.summary["cells"] > 216
    assert run.l2 < 1.2415e-5  # an independent solver's, on the base mesh


def test_refining_everywhere_gives_the_finer_mesh(rkdleg):
    refined = rkdleg(case="williamson5", n=3, end="6 h", levels=1, indicator="region", region=1)
    uniform = rkdleg(case="williamson5", n=6, end="6 h", out="uniform")
    for field, values in uniform.summary["range"].items():
        assert refined.summary["range"][field] == pytest.approx(values, rel=1e-10), field


@pytest.mark.parametrize(
    "settings",
    [
        dict(case="galewsky", indicator="vorticity", levels=2, end="12 h"),
        dict(case="deformation", indicator="surface_gradient", levels=2, end="1 d", rounds="2 h"),
        dict(case="williamson5", indicator="jump", levels=2, end="6 h", rounds="30 min"),
        dict(case="williamson5", end="6 h", **MOVING),
    ],
    ids=lambda settings: settings["indicator"],
)
def test_ranks_agree_on_the_mesh_and_the_numbers(rkdleg, settings):
    runs = [
        rkdleg(n=5, degree=2, every="2 h", ranks=ranks, out=f"on{ranks}", **settings)
        for ranks in (1, 2, 3)
    ]
    counts = runs[0].table()["cells"]
    assert len(set(counts)) > 1 and 150 < counts.min() < 2400
    for run in runs[1:]:
        assert np.array_equal(run.table()["cells"], counts)
        assert difference(runs[0], run) < 1e-12


@pytest.mark.parametrize("indicator", ["vorticity", "surface_gradient", "jump"])
def test_round_off_refines_nothing(rkdleg, indicator):
    run = rkdleg(case="lake_at_rest", n=4, levels=2, indicator=indicator, rounds="3 h")
    assert set(run.table()["cells"]) == {96}


@pytest.mark.parametrize("fraction", [0.45, 0.99])
def test_buffer_keeps_a_front_in_fine_cells_until_the_next_round(rkdleg, fraction):
    # A hump on the equator sends out a ring of gravity waves at 100 m/s. There is one round only.
    settings = {
        "Case/Expression/Surface": "1e4 / g + exp(-200 * (1 - x))",
        "Planet/Rotation rate": 0,
    }
    run = rkdleg(
        settings,
        case="expression",
        n=8,
        degree=2,
        levels=2,
        indicator="surface_gradient",
        rounds="8 h",
        end=f"{8 * fraction} h",
    )
    front = 0.07 + 100 * fraction * DAY / 3 / 6.37122e6
    cells = run.cells()
    assert (0, 2, int(32 * (0.5 + front / (np.pi / 2))), 16) in cells
    assert len(cells) < 6 * 32**2 / 2
