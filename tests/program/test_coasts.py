"""Bores and dry land, against a one-dimensional solver and exact solutions."""

import re
import sys

import numpy as np
import pytest
import xarray as xr

from support import DRY_DAM, GRAVITY, ROOT, difference

sys.path.insert(0, str(ROOT / "benchmarks/coasts"))
import problems  # noqa: E402

OCEAN = {
    "Case/Name": "lake_at_rest",
    "Case/Lake at rest/Surface": 0,
    "Topography/File": "/usr/share/ferret-vis/data/etopo60.cdf",
    "Topography/Floor": "none",
}
TRAVELLING_PATCH = dict(
    levels=2,
    indicator="region",
    rounds="30 min",
    region="2 * (0.9 * cos(lat) * cos(lon - 2*pi*t/43200) + 0.436 * z > 0.9)",
)


@pytest.mark.parametrize(
    "problem, flux", list(zip(problems.ROWS, ["leg", "hllc"] * 3)), ids=list(problems.PROBLEMS)
)
def test_flow_keeps_its_bounds(rkdleg, problem, flux):
    run = rkdleg(problem.settings, n=16, flux=flux)
    assert problems.depth_error(problem, run.directory) < problem.error_bounds[16]
    (low, high), depth = problem.depth_bounds, run.maps()["depth"][-1]
    assert low <= min(depth.min(), run.summary["range"]["depth"][0])
    assert high >= max(depth.max(), run.summary["range"]["depth"][1])
    assert problems.fastest_wind(run.directory) < problem.wind_bound
    assert abs(run.summary["drift"]["mass"]) < 1e-14


def test_refined_dam_break_is_as_good_as_the_uniform_one(rkdleg):
    problem = problems.PROBLEMS["dry_dam_break"]
    run = rkdleg(problem.settings, n=4, levels=2, indicator="surface_gradient", rounds="20 min")
    assert run.summary["cells"] < 1000
    assert problems.depth_error(problem, run.directory) < problem.error_bounds[16]


def test_errors_of_a_moving_shoreline_leave_out_the_wind_on_land(rkdleg):
    run = rkdleg(problems.PROBLEMS["moving_shoreline"].settings, n=8)
    errors = run.table()
    assert errors["depth_l1"][0] < 1e-12 and errors["eastward_wind_l1"][0] < 1e-12
    assert 1e-3 < errors["depth_l1"][-1] < 3e-2
    dry = re.search(r"([\d.]+)% of the sphere is dry", run.stdout)[1]
    assert float(dry) == pytest.approx(50.28, abs=0.5)


def test_ocean_stays_at_rest_under_a_travelling_patch(rkdleg):
    run = rkdleg(OCEAN, n=4, **TRAVELLING_PATCH, end="12 h", every="1 h", ranks=3)
    history = run.table()
    assert len(set(history["cells"])) > 3
    assert run.fastest_wind < 1e-10
    assert np.abs(history["mass"] / history["mass"][0] - 1).max() < 1e-14


def test_refinement_sees_finer_relief(rkdleg):
    settings = dict(formats="latlon", spacing=2, fields="bottom", end="1 h", every=0)
    late = dict(levels=2, indicator="region", rounds="10 min", region="2 * (t > 1500)")
    refined = rkdleg(OCEAN, n=4, **late, **settings).maps()["bottom"]
    fine = rkdleg(OCEAN, n=16, **settings, out="fine").maps()["bottom"]
    assert np.abs(refined[0] - fine[0]).max() > 1000
    assert np.abs(refined[-1] - fine[0]).mean() < 1


def test_outputs_show_no_false_water(rkdleg):
    coast = "; ".join(f"{lon}, -20" for lon in range(-80, -60))
    fields = "surface, depth, bottom, eastward_wind, potential_vorticity, highest_surface"
    output = dict(formats="latlon, ugrid, vtu", fields=fields, probes=coast, spacing=1)
    run = rkdleg(OCEAN, n=4, **TRAVELLING_PATCH, **output, end="1 h", every=0)
    assert "The probe at -61, -20 is on dry land" in run.stdout and "at -80," not in run.stdout

    probes, maps = run.table("probes.csv"), run.maps()
    with xr.open_dataset(run.directory / "ugrid_0001.nc", decode_times=False) as cells:
        for output in (probes, maps, cells):
            values = {name: np.ravel(output[name]) for name in fields.split(", ")}
            assert all(np.isfinite(field).all() for field in values.values())
            dry = values["depth"] == 0
            assert 0.05 < dry.mean() < 0.7 and values["depth"].min() == 0
            assert np.abs(values["surface"][~dry]).max() < 1e-9
            assert np.abs(values["highest_surface"][~dry]).max() < 1e-9
            assert values["bottom"][dry].min() > -1e-3
            assert (values["surface"][dry] == values["bottom"][dry]).all()
            assert not values["eastward_wind"][dry].any()
            assert not values["potential_vorticity"][dry].any()


def test_a_probe_is_judged_by_the_finest_relief(rkdleg):
    run = rkdleg(OCEAN, n=2, levels=3, indicator="wave", probes="-4, 40", end="1 min")
    assert run.table("probes.csv")["depth"][0] == 0 and "is on dry land" in run.stdout


@pytest.mark.parametrize(
    "source",
    [{}, {"Case/File/Surface variable": "depth"}, {k: OCEAN[k] for k in OCEAN if "Topo" in k}],
)
def test_an_ocean_at_rest_is_so_when_started_from_its_own_map(rkdleg, source):
    first = rkdleg(OCEAN, n=8, formats="latlon", end="1 min", every=0, out="first")
    own = {"Case/File/Path": first.directory / "latlon.nc", "Case/File/Select": "time=last"}
    run = rkdleg(own | source, case="file", n=6, end="2 h")
    assert run.fastest_wind < 1e-6 and run.resolved("Limiter") == "on"
    assert run.table()["mass"][0] == pytest.approx(first.table()["mass"][0], rel=0.03)


def test_a_flood_stays_in_its_place_when_started_from_its_own_map(rkdleg):
    first = rkdleg(**DRY_DAM, n=8, formats="latlon", end="3 h", every=0, out="first")
    own = {"Case/File/Path": first.directory / "latlon.nc", "Case/File/Select": "time=last"}
    run = rkdleg(own, case="file", n=8, end="1 min", probes="0, -40; 180, 0")
    assert not run.table("probes.csv")["depth"].any()
    assert run.table()["mass"][0] == pytest.approx(first.table()["mass"][0], rel=0.01)


@pytest.mark.parametrize("indicator", ["jump", "surface_gradient", "wave", "vorticity"])
def test_no_indicator_takes_a_shore_at_rest_for_a_feature(rkdleg, indicator):
    run = rkdleg(OCEAN, n=4, levels=2, indicator=indicator, rounds="20 min", end="1 h")
    assert run.summary["cells"] == 96


def test_dam_break_does_not_depend_on_the_ranks_or_on_resuming(rkdleg):
    settings = dict(DRY_DAM, n=4, levels=2, indicator="surface_gradient", rounds="20 min")
    settings.update(every="1 h", formats="latlon", fields="depth, highest_surface", spacing=3)
    one = rkdleg(**settings, end="4 h", out="one")
    assert len(set(one.table()["cells"])) > 2
    rkdleg(**settings, end="2 h")
    for other in (
        rkdleg(**settings, end="4 h", out="two", ranks=2),
        rkdleg(**settings, end="4 h", out="three", ranks=3),
        rkdleg(**settings, end="4 h", flags=["--resume"]),
    ):
        assert difference(one, other) == 0
        assert one.maps().equals(other.maps())


def test_a_step_that_is_too_long_for_a_film_on_a_slope_is_repeated(rkdleg):
    slope = {"Planet/Rotation rate": 0}
    film = dict(case="expression", bottom="3000 * x", surface="3000 * x + 1", limiter="on")
    summary = rkdleg(slope, **film, n=6, end="1 d", every=0).summary
    assert summary["evaluations"] > 3 * summary["steps"]
    assert summary["range"]["depth"][0] >= 0 and abs(summary["drift"]["mass"]) < 1e-14
    # No water can be faster than its fall from the top to the bottom makes it.
    assert 5 < np.abs(summary["range"]["eastward_wind"]).max() < np.sqrt(2 * GRAVITY * 6001)


def test_water_thinner_than_the_dry_depth_stays_where_it_is(rkdleg):
    puddle = dict(case="expression", surface="x > 0.5 ? 0.5 : (x < -0.9 ? 5 : 0)", n=4, end="1 d")
    run = rkdleg({"Discretization/Dry depth": 1}, **puddle, probes="0, 0", every=0)
    assert not run.table("probes.csv")["depth"].any()
    depths = np.concatenate([cell[0] / cell[3] for key, cell in run.cells().items() if key[0] == 0])
    assert np.abs(depths - 0.5).max() < 1e-15
