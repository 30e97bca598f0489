"""Short runs that go through every part of the program, at degrees that a Debug build has too."""

import shutil

import pytest

from physics import tracers
from support import DRY_DAM, FLUXES, ROOT, difference

EVERY_OUTPUT = {
    "Output/Fields": "surface, vorticity, streamfunction, velocity_potential",
    "Output/Grid spacing": "15",
    "Output/Probes": "0, 90; 45, 10",
}


@pytest.mark.parametrize("indicator", ["vorticity", "jump"])
def test_adaptive_run_writes_every_format_and_resumes_on_other_ranks(rkdleg, indicator):
    settings = dict(case="galewsky", n=2, degree=2, levels=2, indicator=indicator, every="10 min")
    settings.update(rounds="5 min", formats="vtu, latlon, ugrid")
    whole = rkdleg(EVERY_OUTPUT, **settings, end="20 min", out="whole")
    rkdleg(EVERY_OUTPUT, **settings, end="10 min", ranks=3)
    resumed = rkdleg(EVERY_OUTPUT, **settings, end="20 min", ranks=2, flags=["--resume"])
    assert whole.summary["cells"] > 24 and difference(whole, resumed) < 1e-12


def test_flood_writes_every_format_and_resumes_on_other_ranks(rkdleg):
    output = {**EVERY_OUTPUT, "Output/Probe interval": "7 min"}
    output["Output/Fields"] += ", highest_surface"
    settings = dict(DRY_DAM, n=2, degree=2, levels=1, indicator="wave", every="30 min")
    settings.update(rounds="10 min", formats="vtu, latlon, ugrid")
    whole = rkdleg(output, **settings, end="1 h", out="whole")
    rkdleg(output, **settings, end="30 min", ranks=3)
    resumed = rkdleg(output, **settings, end="1 h", ranks=2, flags=["--resume"])
    assert whole.summary["cells"] > 24 and difference(whole, resumed) == 0


@pytest.mark.parametrize(
    "flow",
    [
        dict(case="williamson5"),
        dict(case="williamson5", space="gauss", fields="highest_surface"),
        dict(case="nair_lauritzen"),
        DRY_DAM,
    ],
)
def test_own_physics_runs_with_refinement_on_two_ranks(rkdleg, flow):
    physics = tracers("bounds", "0; -dye * u^2 / 1e7", one=1, dye="z > 0.3")
    if flow["case"] != "nair_lauritzen":
        physics |= {"Viscosity/Wind": 1e6, "Viscosity/Surface": 1e6, "Sources/Manning": 0.03}
        physics["Sources/Depth"] = "1e-3 * sin(x + t / 300)"
        physics["Sources/Hold"] = "none" if flow is DRY_DAM else "background"
    settings = dict(n=2, degree=2, levels=1, indicator="region", region="x > t / 1200 - 0.5")
    run = rkdleg(physics, **flow, **settings, rounds="10 min", end="20 min", ranks=2)
    assert run.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-11)
    assert abs(run.summary["drift"]["dye"]) < 1e-13


@pytest.mark.parametrize(
    "flux, space, degree", [*zip(FLUXES, "PQPQP", [1, 1, 2, 2, 1]), ("leg", "nodal", 2)]
)
def test_lake_stays_at_rest(rkdleg, flux, space, degree):
    run = rkdleg(case="lake_at_rest", n=3, degree=degree, space=space, flux=flux, end="3 h")
    assert run.fastest_wind < 1e-9


@pytest.mark.parametrize(
    "flow", [dict(case="williamson5"), dict(case="williamson5", space="gauss"), DRY_DAM]
)
def test_single_precision_follows_double_on_two_ranks(rkdleg, flow):
    physics = tracers(dye="x") | {"Sources/Manning": 0.03, "Sources/Depth": "1e-6 * h * sin(x)"}
    settings = dict(flow, n=2, degree=2, levels=1, indicator="region", region="x > 0.5")
    settings.update(end="20 min", integrator="ssp_rk3")
    double = rkdleg(physics, **settings, out="double")
    assert difference(double, rkdleg(physics, **settings, precision="single", ranks=2)) < 1e-4


def test_matrix_free_follows_dg_on_two_ranks(rkdleg):
    settings = dict(case="williamson5", n=2, degree=2, space="Q", end="1 h")
    own = rkdleg(**settings, out="own")
    assert difference(own, rkdleg(**settings, method="dg_matrix_free", ranks=2)) < 1e-10


def test_real_data_is_read(rkdleg):
    coarse = {"Topography/File": "/usr/share/ferret-vis/data/etopo120.cdf"}
    file = ROOT / "parameter_files/forecast.prm"
    run = rkdleg(coarse, file=file, n=3, degree=2, end="1 h", formats="none")
    assert abs(run.summary["drift"]["mass"]) < 1e-13


def test_resumed_run_adapts_if_its_new_indicator_moves(rkdleg):
    shutil.copy(ROOT / "tests/data/checkpoint_v1/run.prm", rkdleg.directory)
    first = rkdleg(file="run.prm", indicator="none", end="1 h").summary["cells"]
    resumed = rkdleg(file="run.prm", region="t > 0", end="2 h", flags=["--resume"])
    assert (first, resumed.summary["cells"]) == (24, 96)
