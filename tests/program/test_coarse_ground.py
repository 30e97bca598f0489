"""The ground on all levels: what coarse cells hold, and what new cells get."""

import shutil

import numpy as np
import pytest
import xarray as xr

from support import ROOT, difference

STILL = {"Planet/Rotation rate": 0}
ADAPTIVE = dict(case="expression", n=4, levels=2, indicator="wave")
ETOPO5 = "/usr/share/ferret-vis/data/etopo5.cdf"

# A sea, a dike, and dry ground below the sea's level.
POLDER = dict(bottom="lat < 0.3 ? -1000 : lat < 0.42 ? 50 : -100", surface="lat < 0.36 ? 0 : -200")

# A sea, a ridge, and at the pole a lake whose shore is at z = 0.96 if it stands 180 m high.
CRATER = "z < 0.8 ? min(4000 * z, 500) : 500 - 2000 * (z - 0.8)"

# A patch that circles the north pole once in six hours.
CIRCLING = dict(indicator="region", rounds="30 min")
CIRCLING["region"] = "2 * (0.3 * (x * cos(t / 3438) + y * sin(t / 3438)) + 0.954 * z > 0.98)"


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_dike_keeps_a_basin_dry(rkdleg, ranks):
    run = rkdleg(STILL, **ADAPTIVE, **POLDER, probes="45, 28", end="6 h", ranks=ranks)
    assert run.table("probes.csv")["depth"].max() == 0 and run.fastest_wind < 1e-9
    assert run.summary["cells_by_level"][0] > 30


def test_a_dike_holds_until_its_box_begins(rkdleg):
    late = dict(ADAPTIVE, levels=0, boxes="2, 2, -180, 180, 10, 30, 3 h, 4 h")
    run = rkdleg(STILL, **late, **POLDER, probes="45, 28", end="6 h")
    assert run.table("probes.csv")["depth"].max() == 0 and run.fastest_wind < 1e-9


@pytest.mark.parametrize("level, roughness", [(180, 0), (180, 60), (-30, 60)])
def test_a_lake_at_another_level_stays_at_rest(rkdleg, level, roughness):
    hollows = f"(z > 0.97) * {roughness} * (2 + sin(50 * x))"
    bottom = f"({CRATER}) - (z > 0.8) * ({180 - level} + {hollows})"
    lake = dict(bottom=bottom, surface=f"z > 0.8 ? {level} : 0")
    run = rkdleg(STILL, **ADAPTIVE | CIRCLING, **lake, end="6 h", every="1 h")
    assert len(set(run.table()["cells"])) > 1
    assert run.fastest_wind < 1e-9 and abs(run.summary["drift"]["mass"]) < 1e-13


def test_a_lake_does_not_hide_a_wave(rkdleg):
    def southern_cells(level):
        surface = f"z > 0.8 ? {level} : exp(-600 * (1 + z))"
        run = rkdleg(STILL, **ADAPTIVE, bottom=CRATER, surface=surface, end="2 h", out=f"at{level}")
        return {cell for cell in run.cells() if cell[0] == 5}

    assert southern_cells(180) == southern_cells(0) and len(southern_cells(0)) > 16


def test_a_flat_topped_wave_is_no_lake(rkdleg):
    sea = dict(ADAPTIVE, bottom="z > 0.9 ? 100 : -4000", surface="z < -0.9 ? 1 : 0")
    cells = rkdleg(STILL, **sea, end="2 h").cells()
    assert min(level for panel, level, _, _ in cells if panel == 5) == 2


def test_a_probe_has_the_land_and_the_sea_of_the_finest_level(rkdleg):
    coast = dict(surface=0, bottom="max(-4000, min(2000, 40000 * (lat - 0.3)))", end="0 s")
    run = rkdleg(**ADAPTIVE, **coast, probes="0, 20.5; 0, 16")
    probes = run.table("probes.csv")
    assert probes["depth"][0] == 0 and probes["surface"][0] == pytest.approx(2000, rel=0.1)
    assert probes["depth"][1] > 0 and probes["surface"][1] == pytest.approx(0, abs=1e-9)
    assert run.stdout.count("is on dry land") == 1 and run.summary["cells"] == 96


def test_a_bay_that_coarse_cells_never_saw_gets_its_water(rkdleg):
    """It is 100 m deep, in land that the first run takes to be dry all over."""
    bay = "z < 0.3 ? -3000 : (lon - 0.2)^2 + (lat - 0.8)^2 < 1e-4 ? -100 : 400"
    sea = dict(case="expression", surface=0, bottom=bay, n=4, degree=2, probes="11.459, 45.837")
    dye = {"Tracers/Names": "one", "Tracers/Initial": "1"}
    assert rkdleg(dye, **sea, end="1 min").table("probes.csv")["depth"].max() == 0
    run = rkdleg(dye, **sea, end="2 min", boxes="7, 7, 10, 13, 45, 47", flags=["--resume"])
    assert run.table("probes.csv")["depth"][-1] == pytest.approx(100, rel=0.02)
    assert run.fastest_wind < 1e-9 and run.summary["range"]["one"] == pytest.approx([1, 1])
    for name in ("mass", "one_mass"):
        assert np.ptp(run.table()[name]) < 1e-13 * run.table()[name][0]


@pytest.mark.parametrize("space", ["P", "gauss", "nodal"])
def test_a_lake_stays_at_rest_over_ground_that_is_finer_than_cells_look(rkdleg, space):
    lake = dict(case="expression", surface=1000, bottom="300 * sin(900 * x) * cos(700 * y)")
    spot = dict(levels=8, indicator="region", rounds="5 min", space=space, n=8, degree=2)
    distance = "max(0, abs(lon - 0.5) + abs(lat - 0.3) - 0.002)"
    spot["region"] = f"(t > 200 && t < 500) * (8 - 12 * {distance}^0.3)"
    run = rkdleg({"Sources/Hold": "background"}, **lake, **spot, end="20 min", every="2 min")
    assert np.ptp(run.table()["cells"]) > 100
    assert run.fastest_wind < 1e-9 and abs(run.summary["drift"]["mass"]) < 1e-13


def test_the_real_sea_stays_at_rest_while_boxes_come_and_go(rkdleg):
    sea = dict(case="expression", surface=0, n=8, indicator="none", every="10 s")
    sea["boxes"] = "10, 10, -77.17, -77.14, -12.08, -12.05, 5 s, 15 s"
    sea["boxes"] += "; 3, 3, -6, -5, 35, 37, 0 s, 25 s"
    relief = {"Topography/File": ETOPO5, "Topography/Floor": "none"}
    whole = rkdleg(relief, **sea, end="30 s", out="whole", ranks=3)
    assert len(set(whole.table()["cells"])) == 3
    assert whole.fastest_wind < 1e-9 and abs(whole.summary["drift"]["mass"]) < 1e-13
    rkdleg(relief, **sea, end="10 s", ranks=3)
    assert difference(whole, rkdleg(relief, **sea, end="30 s", ranks=3, flags=["--resume"])) == 0


def test_a_wave_does_not_pile_up_when_its_shore_is_refined(rkdleg):
    """Rain raises the sea by 3 m, also where coarse cells hide a plain that is 20 m high."""
    coast = dict(case="expression", surface=0, bottom="z < 0.3 ? -200 : 20", n=4, degree=3)
    full = {"Sources/Depth": "(h > 0) * (t < 30) * 0.1", "Tracers/Limiter": "bounds"}
    full |= {"Tracers/Names": "one, dye", "Tracers/Initial": "1; z"}
    late = dict(boxes="5, 5, 10, 12, 14, 24, 1 min, 1 h", end="61 s", every="1 min")
    run = rkdleg(STILL | full, **coast, **late, fields="surface, depth", probes="11, 17.3")
    assert run.table("probes.csv")["surface"][1:] == pytest.approx([3, 3], rel=0.2)
    assert max(abs(run.summary["drift"][name]) for name in ("mass", "one", "dye")) < 1e-13
    assert run.summary["range"]["one"] == pytest.approx([1, 1], abs=1e-11)


def test_coarse_shores_start_at_the_surface_that_they_are_given(rkdleg):
    swell = dict(surface="5 * exp(20 * (x - 1))", bottom="z < 0.1 ? -200 : 20", end="0 s")
    run = rkdleg(**ADAPTIVE | dict(indicator="none"), **swell, probes="0, 5.5")
    right = 5 * np.exp(20 * (np.cos(np.radians(5.5)) - 1))
    assert run.table("probes.csv")["surface"] == pytest.approx(right, rel=0.15)


def test_the_far_sea_of_an_earlier_release_stays_at_rest_under_new_cells(rkdleg):
    """That release had another ground. The fault lifts the sea off Japan by under a millimetre."""
    old = ROOT / "tests/data/tsunami_v3"
    (rkdleg.directory / "output").mkdir()
    shutil.copy(old / "checkpoint.bin", rkdleg.directory / "output")
    probes = "; ".join(f"{lon}, {lat}" for lon in range(122, 150, 3) for lat in range(26, 45, 3))
    japan = dict(boxes="4, 4, 120, 150, 25, 45", probes=probes, end="1 h", flags=["--resume"])
    run = rkdleg(file=old / "run.prm", **japan)
    table = run.table("probes.csv")
    assert 0.5 < (table["depth"] > 0).mean() < 1 and len(run.summary["cells_by_level"]) == 5
    assert np.abs(table["surface"][table["depth"] > 0]).max() < 1e-3
    assert np.hypot(table["eastward_wind"], table["northward_wind"]).max() < 1e-4
    assert abs(run.summary["drift"]["mass"]) < 1e-13


@pytest.mark.parametrize("offset", [-2, -0.02, 0.02])
def test_a_box_finds_the_sea_as_level_as_the_coarse_cells_had_it(rkdleg, offset):
    """The beach has gullies. At -2 m, the shallow sea of the coarse cells is dry over them."""
    beach = dict(case="expression", bottom="300 * (z - 0.3) + 6 * sin(300 * y)", surface=offset)
    late = dict(n=4, boxes="5, 5, 10, 13, 14, 21, 1 s, 1 h", end="2 s")
    output = {"Adaptation/Sea level": 0, "Output/Windows": "bay, 10, 13, 14, 21, 0.05"}
    run = rkdleg(STILL | output, **beach, **late, fields="surface, depth, bottom")
    with xr.open_dataset(run.directory / "bay.nc", decode_times=False) as window:
        last = window.isel(time=-1).load()
    is_sea = last["bottom"] < min(offset, 0) - 0.5
    assert is_sea.mean() > 0.3
    assert np.abs(last["surface"].where(is_sea) / offset - 1).max() < 0.1
    assert abs(run.summary["drift"]["mass"]) < 1e-13


def test_land_stays_land_when_the_coarse_sea_over_it_runs_dry(rkdleg):
    beach = dict(surface=0, bottom="300 * (z - 0.3)", indicator="none", end="1000 s", every=0)
    probes = "; ".join(f"10, {lat}" for lat in range(18, 28))
    fields = "bottom, highest_surface"
    run = rkdleg({"Sources/Depth": -0.02}, **ADAPTIVE | beach, probes=probes, fields=fields)
    table = run.table("probes.csv")
    assert table["bottom"].min() > 0 and (table["highest_surface"] == table["bottom"]).all()


def test_cells_that_come_later_have_the_depths_of_those_made_at_the_start(rkdleg):
    """Their parents did not look so deep, and held other water. The Pacific must not show it."""
    probes = "; ".join(f"{lon}, {lat}" for lon in range(-130, -90, 4) for lat in range(-40, 0, 4))

    def depths(start):
        sea = dict(case="expression", surface=0, n=16, levels=3, end="200 s", probes=probes)
        mesh = dict(indicator="region", rounds="50 s")
        mesh["region"] = f"3 * (t >= {start} && x < 0.1 && y < -0.5 && z < 0.1)"
        run = rkdleg({"Topography/File": ETOPO5, "Topography/Floor": "none"}, **sea, **mesh)
        return run.table("probes.csv")["depth"][-100:]

    assert depths(150) == pytest.approx(depths(0), rel=0.003)
