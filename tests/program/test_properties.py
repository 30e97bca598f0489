"""What the scheme must do for mathematical reasons."""

import numpy as np
import pytest

from support import DAY, FLUXES, GRAVITY, OMEGA, RADIUS, TILTED_FLOW, difference


@pytest.mark.parametrize("flux", FLUXES)
@pytest.mark.parametrize("form, space", [("balanced", "P"), ("published", "Q")])
def test_mass_is_conserved_across_seams(rkdleg, flux, form, space):
    run = rkdleg(TILTED_FLOW, case="expression", n=3, degree=2, flux=flux, form=form, space=space)
    assert abs(run.summary["drift"]["mass"]) < 1e-13


@pytest.mark.parametrize(
    "flux, degree, space",
    [*((flux, 3, "P") for flux in FLUXES), ("leg", 1, "P"), ("leg", 5, "P"), ("leg", 2, "Q")],
)
def test_lake_stays_at_rest(rkdleg, flux, degree, space):
    run = rkdleg(case="lake_at_rest", n=6, end="1 d", flux=flux, degree=degree, space=space)
    assert run.fastest_wind < 1e-10


def test_published_form_does_not_keep_the_lake(rkdleg):
    run = rkdleg(case="lake_at_rest", n=6, degree=2, end="1 d", form="published", shear=0)
    assert 10 < run.fastest_wind < 50


@pytest.mark.parametrize("degree", [1, 2, 3, 4, 5])
def test_order_on_lauters_flow(rkdleg, degree):
    run = rkdleg(case="lauter", degree=degree, end="1 d", flags=["--convergence", "6,12"])
    table = run.table("convergence.csv")
    assert list(table["cells_per_edge"]) == [6, 12]
    assert np.log2(table["depth_l2"][0] / table["depth_l2"][1]) == pytest.approx(
        degree + 1, abs=0.3
    )
    assert table["depth_l2_order"][1] == pytest.approx(degree + 1, abs=0.3)
    assert f"{table['depth_l2_order'][1]:.2f}" in run.stdout


@pytest.mark.parametrize(
    "n, counts, settings",
    [(5, [2, 3], {}), (4, [3], dict(flux="godunov", space="Q")), (1, [7], {})],
)
def test_ranks_agree(rkdleg, n, counts, settings):
    runs = [
        rkdleg(
            TILTED_FLOW,
            case="expression",
            n=n,
            end="1 d",
            ranks=ranks,
            out=f"on{ranks}",
            formats="vtu",
            **settings,
        )
        for ranks in [1, *counts]
    ]
    for ranks, run in zip(counts, runs[1:]):
        assert run.summary["ranks"] == ranks
        assert difference(runs[0], run) < 1e-13


def test_invariants_of_a_rigid_rotation(rkdleg):
    table = rkdleg(
        {"Case/Expression/Eastward wind": "30 * cos(lat)"}, case="expression", n=8, end=0
    ).table()
    area, spin = 4 * np.pi * RADIUS**2, 2 * (OMEGA + 30 / RADIUS)
    assert table["mass"] == pytest.approx([5000 * area], rel=1e-9)
    assert table["energy"] == pytest.approx([area * 2500 * (600 + GRAVITY * 5000)], rel=1e-9)
    assert table["enstrophy"] == pytest.approx([area * spin**2 / 3 / 10000], rel=1e-5)


def test_errors_of_a_zero_wind_are_normalised_by_the_speed_or_not_at_all(rkdleg):
    zonal = rkdleg({"Case/Williamson 2/Tilt": 0}, n=4, end="1 h")
    assert zonal.summary["errors"]["northward_wind"]["linf"] == pytest.approx(
        np.abs(zonal.summary["range"]["northward_wind"]).max() / (2 * np.pi * RADIUS / 12 / DAY)
    )
    still = rkdleg(case="lake_at_rest", form="published", n=4, end="1 h").summary
    assert still["errors"]["eastward_wind"]["linf"] == np.abs(still["range"]["eastward_wind"]).max()


def test_tables_and_summaries_hold_the_same_numbers(rkdleg):
    settings = dict(case="lauter", end="1 d", flags=["--convergence", "2,3"])
    study = rkdleg({"Output/Probes": "10, 20; 30, 40"}, **settings)
    coarse, fine = study.within("N2"), study.within("N3")
    table, history, summary = study.table("convergence.csv"), fine.table(), fine.summary
    for name in ("energy", "enstrophy"):
        first, last = history[name][[0, -1]]
        assert last != first and summary["drift"][name] == (last - first) / first
    for field in ("depth", "eastward_wind", "northward_wind"):
        for norm in ("l1", "l2", "linf"):
            errors = [run.summary["errors"][field][norm] for run in (coarse, fine)]
            column = f"{field}_{norm}"
            assert list(table[column]) == errors and history[column][-1] == errors[1]
            order = np.log(errors[0] / errors[1]) / np.log(3 / 2)
            assert table[f"{column}_order"][1] == pytest.approx(order)
    assert min(summary["seconds"][part] for part in ("setup", "stepping", "output")) > 0
    assert 1e7 < summary["peak_memory_bytes"] < 1e10

    probes = fine.table("probes.csv")
    rows = [(time, *probe) for time in history["time"] for probe in [(0, 10, 20), (1, 30, 40)]]
    assert list(zip(*(probes[name] for name in ("time", "probe", "lon", "lat")))) == rows


def test_unperturbed_jet_stays_zonal(rkdleg):
    runs = [
        rkdleg({"Case/Galewsky/Perturbation": 0}, case="galewsky", n=n, end="12 h", out=f"n{n}")
        for n in (24, 36)
    ]
    coarse, fine = (run.summary["errors"]["northward_wind"]["l2"] for run in runs)
    assert np.log(coarse / fine) / np.log(1.5) > 3.7


def test_bump_adds_a_third_of_a_metre(rkdleg):
    mass = rkdleg(case="galewsky", n=24, end=0).table()["mass"][0]
    assert mass / (4 * np.pi * RADIUS**2) - 10000 == pytest.approx(1 / 3, abs=2e-3)


def test_a_users_program_adds_each_kind_of_plug_in(rkdleg):
    run = rkdleg(
        {"Case/Hump/Height": 20},
        program="tests/extended_program",
        case="hump",
        n=4,
        flux="lax_friedrichs",
        integrator="midpoint",
        levels=1,
        indicator="first_panel",
        formats="pole",
        end="1 s",
    )
    assert run.summary["cells"] == 5 * 16 + 64
    assert run.summary["evaluations"] == 2
    assert float((run.directory / "pole.txt").read_text()) == pytest.approx(1020, abs=0.02)
