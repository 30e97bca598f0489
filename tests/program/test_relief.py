"""Regional grids over a global relief, text grids, and files too large to hold."""

import re

import numpy as np
import pytest

from netcdf_samples import CALM, LAT, LON, METRES, SMOOTHED, misfit, ridge, start, store

DEEP = -4000.0
X, Y = np.arange(-40, 41, 4.0), np.arange(-20, 41, 4.0)


def ramp(x=X, y=Y):
    """Both interpolants hold it exactly, and so do cubic cells, nearly."""
    return 100 + 3 * np.asarray(x) + 7 * np.asarray(y)[:, None]


def text_grid(values, west=X[0], south=Y[0], step=4, extra=""):
    """As ESRI writes it. The rows of `values` start in the south."""
    header = f"ncols {values.shape[1]}\nnrows {len(values)}\n"
    header += f"xllcorner {west - step / 2}\nyllcorner {south - step / 2}\ncellsize {step}\n{extra}"
    return header + "".join(" ".join(map(repr, row)) + "\n" for row in values[::-1].tolist())


def region(path, values, x=X, y=Y, attributes=METRES, name="z", **options):
    axes = {"lat": (y, {"units": "degrees_north"}), "lon": (x, {"units": "degrees_east"})}
    store(path, axes, **{name: (values, attributes)}, **options)


@pytest.fixture
def over_the_sea(rkdleg):
    """Runs with these files and a flat sea floor, on nodes that are 0.9 degrees apart."""
    lon, lat = np.arange(0, 360, 10.0), np.linspace(-90, 90, 19)
    region(rkdleg.directory / "sea.nc", np.full((19, 36), DEEP), lon, lat)

    def run(files, probes="5, 9", more=None, **short):
        settings = {"File": files, "Floor": "none", **(more or {})}
        return rkdleg(
            {f"Topography/{name}": value for name, value in settings.items()},
            **{"case": "expression", "surface": 9000, "n": 24, "degree": 3, "end": 0, **short},
            probes=probes,
        )

    return run


def bottoms(run):
    return run.table("probes.csv")["bottom"]


# A shift by half a cell would change the ramp by 6 m or more.
def ramp_at(x, y):
    return pytest.approx(ramp([x], [y]).item(), abs=0.05)


def geoclaw(values, separator):
    header = f"{len(X)} ncols\n{len(Y)} nrows\n{X[0]} xlower\n{Y[0]} ylower\n4 4 cellsize\n"
    rows = [separator.join(f"{value:.7E}" for value in row) for row in values[::-1]]
    return header + "99999 nodata_value\n" + "\n".join(rows).replace("E", "D")


BAYS = {
    "esri": lambda path: path.write_text(text_grid(ramp())),
    "windows": lambda path: path.write_text(
        "\ufeff" + text_grid(ramp()).upper().replace(" ", "\t") + "\n\n", newline="\r\n"
    ),
    "geoclaw 2": lambda path: path.write_text(geoclaw(ramp(), "\n")),
    "geoclaw 3": lambda path: path.write_text(geoclaw(ramp(), " ")),
    "a turn on": lambda path: path.write_text(text_grid(ramp(), west=X[0] + 360)),
    "netcdf": lambda path: region(path, ramp()),
    "reversed": lambda path: region(path, ramp()[::-1, ::-1], X[::-1], Y[::-1]),
    "from 0 to 360": lambda path: region(path, np.roll(ramp(), -10, 1), np.roll(X % 360, -10)),
    "stretched": lambda path: region(path, ramp(X + X**2 / 200), X + X**2 / 200),
    "gmt": lambda path: store(
        path,
        {"y": (Y, {"long_name": "Latitude"}), "x": (X, {"long_name": "Longitude"})},
        z=(ramp(), METRES),
    ),
}


@pytest.mark.parametrize("name", BAYS)
def test_a_region_shows_over_the_globe_in_every_format(rkdleg, over_the_sea, name):
    BAYS[name](rkdleg.directory / "bay.dat")
    run = over_the_sea("bay.dat, sea.nc", "5, 9; -21, 30; 60, 9; 5, -30")
    assert list(bottoms(run)) == [ramp_at(5, 9), ramp_at(-21, 30), *[pytest.approx(DEEP)] * 2]
    assert len(re.findall("The topography .*is ", run.stdout)) == 2 and not run.stderr


def test_the_run_says_what_it_took_across_the_date_line(rkdleg, over_the_sea):
    region(rkdleg.directory / "bay.nc", ramp(), (X + 360) % 360 - 180)
    run = over_the_sea("sea.nc, bay.nc", "-175, 9; 175, 9")
    assert list(bottoms(run)) == [ramp_at(5, 9), ramp_at(-5, 9)]
    said = "from 140 to 220 E and -20 to 40 N is z of bay.nc, 21 x 16: from -160 to 500, mean 170 m"
    assert said in run.stdout


@pytest.mark.parametrize("columns", [90, 30])
def test_a_region_may_reach_a_pole(rkdleg, over_the_sea, columns):
    (rkdleg.directory / "cap").write_text(text_grid(np.full((8, columns), 30.0), 0, -88))
    run = over_the_sea("sea.nc, cap", "60, -90; 60, -75; 240, -75")
    assert bottoms(run)[1:] == pytest.approx([30, 30 if columns == 90 else DEEP])
    assert columns == 30 or bottoms(run)[0] == pytest.approx(30)


@pytest.mark.parametrize(
    "marker, declaration, warns",
    [
        (np.nan, {}, False),
        (55.5, {"_FillValue": 55.5}, False),
        (-3.4e38, {}, False),
        (2000, {"valid_max": 1000.0}, False),
        (-9999, {}, True),
        (55.5, "NODATA_value 55.5\n", False),
        (-9999, "", False),
        (-32768, "NODATA_value -9999\n", True),
    ],
)
def test_gaps_show_the_file_beneath(rkdleg, over_the_sea, marker, declaration, warns):
    values = np.where((X > 10) & (Y[:, None] > 10), marker, ramp())
    if isinstance(declaration, str):
        (rkdleg.directory / "bay").write_text(text_grid(values, extra=declaration))
    else:
        region(rkdleg.directory / "bay", values, attributes=METRES | declaration)
    run = over_the_sea("sea.nc, bay", "25, 25; 5, 25")
    assert list(bottoms(run)) == [pytest.approx(DEEP), ramp_at(5, 25)]
    assert "with 64 missing" in run.stdout and ("file beneath shows" in run.stderr) == warns


@pytest.mark.parametrize("files", ["sea.nc, bay, port", "port, sea.nc, bay", "bay, port, sea.nc"])
def test_the_finest_file_counts_in_any_order(rkdleg, over_the_sea, files):
    (rkdleg.directory / "bay").write_text(text_grid(ramp()))
    (rkdleg.directory / "port").write_text(text_grid(np.full((40, 80), 5.0), 20, 0, 0.5))
    run = over_the_sea(files, "30, 10; 50, 10; 5, 9")
    assert list(bottoms(run)) == [pytest.approx(5), pytest.approx(5), ramp_at(5, 9)]


def test_a_finer_globe_with_gaps_lies_over_a_coarser_one(rkdleg, over_the_sea):
    region(rkdleg.directory / "north.nc", np.where(LAT[:, None] > 0, 9, np.nan) + 0 * LON, LON, LAT)
    assert bottoms(over_the_sea("north.nc, sea.nc", "0, 40; 0, -40")) == pytest.approx([9, DEEP])


def test_a_region_that_is_coarser_than_the_globe_gets_a_warning(rkdleg, over_the_sea):
    (rkdleg.directory / "bay").write_text(text_grid(np.ones((3, 3)), 0, 0, 15))
    run = over_the_sea("sea.nc, bay")
    assert "nothing is taken from bay" in run.message and bottoms(run) == pytest.approx(DEEP)


@pytest.mark.parametrize("interpolation, sag", [("cubic", 0), ("linear", 15 * 15)])
def test_linear_follows_the_chord(rkdleg, over_the_sea, interpolation, sag):
    lon, lat = np.arange(-180, 181, 30.0), np.arange(-90, 91, 30.0)
    (rkdleg.directory / "globe").write_text(text_grid(lat[:, None] ** 2 + 0 * lon, -180, -90, 30))
    run = over_the_sea("globe", "0, 15", {"Interpolation": interpolation})
    assert bottoms(run) == pytest.approx(15**2 + sag, abs=0.1)


def test_lists_are_resolved_run_again_and_resume(rkdleg, over_the_sea):
    (rkdleg.directory / "bay").write_text(text_grid(-ramp() / 1000))
    lists = {"Units": "auto, km", "Positive": "auto, down", "Variable": "z"}
    first = over_the_sea("sea.nc, bay", more=lists, n=12)
    assert bottoms(first)[0] == pytest.approx(178, abs=1) and not first.stderr
    assert [first.resolved("Variable"), first.resolved("Positive")] == ["z, auto", "up, down"]
    again = rkdleg(file=first.directory / "parameters.prm", out="again")
    assert bottoms(again) == bottoms(first) and not again.stderr

    resume = dict(n=12, flags=["--resume"])
    assert not over_the_sea("sea.nc, bay", more=lists, end="1 s", **resume).stderr
    assert not rkdleg(file=again.directory / "parameters.prm", end="1 s", flags=["--resume"]).stderr
    (rkdleg.directory / "bay").write_text(text_grid(-ramp() / 500))
    changed = over_the_sea("sea.nc, bay", more=lists, end="2 s", **resume)
    assert "the topography of bay was 21 x 16" in changed.message


@pytest.mark.parametrize(
    "name, attributes, sign",
    [("elevation", {}, 1), ("z", {"positive": "down"}, -1), ("depth", {}, -1), ("bathy", {}, 1)],
)
def test_a_region_may_be_mostly_land(rkdleg, over_the_sea, name, attributes, sign):
    lon, lat = np.arange(0, 360, 6.0), np.linspace(-90, 90, 31)
    region(rkdleg.directory / "globe.nc", ramp((lon + 180) % 360 - 180, lat) + 20, lon, lat)
    region(rkdleg.directory / "bay.nc", sign * ramp(), X, Y, METRES | attributes, name)
    run = over_the_sea("globe.nc, bay.nc")
    assert bottoms(run)[0] == ramp_at(5, 9) and not run.stderr


def test_unmarked_depths_get_a_warning(rkdleg, over_the_sea):
    (rkdleg.directory / "bay").write_text(text_grid(4000 + ramp()))
    assert "matches the global relief with the other sign" in over_the_sea("sea.nc, bay").message


@pytest.mark.parametrize(
    "files, settings, words",
    [
        ("bay", {}, "bay is on a regional grid, from -40 to 40 E .* List a global file"),
        ("bay.nc", {}, "is on a regional grid.* List a global file"),
        ("bay.nc, bay", {}, "no file covers the globe"),
        ("sea.nc, twin", {}, "both global and equally fine"),
        ("sea.nc, short", {}, "short is cut short: it has 315 values, .* 21 x 16 = 336"),
        ("sea.nc, long", {}, "long has too many values: it has 337"),
        ("sea.nc, utm", {}, "utm is on a projected grid.* x runs from 500000 .* EPSG:CODE"),
        ("sea.nc, local.asc", {}, "local.asc is on a projected grid.* .gdalwarp -t_srs"),
        ("sea.nc, utm.nc", {}, "z of utm.nc is on a projected grid.*gdalwarp"),
        ("sea.nc, split.nc", {}, "has a hole in its coordinate lat, from 8 to 52"),
        ("shifted", {}, "shifted has a row 5 degrees beyond a pole.* write xllcenter"),
        ("holed", {}, "holed has 1 missing values, the first at 0 E, 90 S"),
        ("sea.nc, depth.nc", {}, "depth of depth.nc could be a depth or a height"),
        ("sea.nc, bay", {"Units": "m, m, m"}, "Units .* has 2 files"),
        ("sea.nc, bay", {"Units": "m, K"}, "not the units of a height"),
        ("sea.nc, bay", {"Positive": "up, dwon"}, 'Did you mean "down"'),
        ("sea.nc, bay.nc", {"Variable": "z, h"}, "no such topography is found in bay.nc"),
    ],
)
def test_what_is_refused(rkdleg, over_the_sea, files, settings, words):
    bay, globe = text_grid(ramp()), text_grid(np.ones((19, 36)), 0, -90, 10)
    texts = {
        "bay": bay,
        "twin": globe,
        "shifted": text_grid(np.ones((19, 36)), 5, -85, 10),
        "holed": globe[: globe.rindex("\n1.0")] + "\nnan" + " 1" * 35,
        "short": "".join(bay.splitlines(True)[:-1]),
        "long": bay + "1",
        "utm": text_grid(ramp(), 5e5, 4e6, 30),
        "local.asc": bay,
        "local.prj": 'PROJCS["a harbour plan"]',
    }
    for name, text in texts.items():
        (rkdleg.directory / name).write_text(text)
    region(rkdleg.directory / "bay.nc", ramp())
    region(rkdleg.directory / "utm.nc", ramp(), 5e5 + X, 4e6 + Y)
    region(rkdleg.directory / "split.nc", ramp(), X, Y + 40 * (Y > 10))
    region(rkdleg.directory / "depth.nc", ramp(), X / 100, Y / 100, name="depth")
    run = over_the_sea(files, more=settings, status=2)
    assert re.search(words, run.message) and not run.directory.exists()


def test_depths_need_one_grid_and_then_give_a_level_lake_on_any_mesh(rkdleg):
    store(rkdleg.directory / "relief.nc", z=(ridge(), METRES))
    store(rkdleg.directory / "in.nc", h=(5000 - ridge(), METRES))
    (rkdleg.directory / "bay").write_text(text_grid(ramp(), step=1))
    depths = CALM | {"Surface is": "depth"}
    fine = dict(levels=1, indicator="region", region=1)
    run = start(rkdleg, "Case/File", depths, {"Topography/File": "relief.nc"}, **fine)
    assert run.summary["range"]["surface"] == pytest.approx([5000, 5000], abs=1e-6)
    assert misfit(run, "bottom") < SMOOTHED
    run = start(rkdleg, "Case/File", depths, {"Topography/File": "relief.nc, bay"}, status=2)
    assert "holds depths, which need the one global grid" in run.message


def test_a_sea_stays_at_rest_over_the_edges_of_files_on_any_ranks(rkdleg, over_the_sea):
    rough = np.random.default_rng(1).uniform(-3000, -100, (50, 70))
    (rkdleg.directory / "bay").write_text(text_grid(rough, 20, 10, 0.5))
    one, three = (
        over_the_sea("sea.nc, bay", "20, 10; 40, 30", n=6, end="10 min", ranks=k, out=f"{k}")
        for k in (1, 3)
    )
    assert one.fastest_wind < 1e-8 and list(bottoms(one)) == list(bottoms(three))


def test_a_huge_compressed_file_is_read_in_tiles(rkdleg, over_the_sea):
    lon, lat = np.arange(12000) * 0.03, np.linspace(-90, 90, 6001)
    values = np.broadcast_to(np.arange(-3000, 3001, dtype="i2")[:, None], (6001, 12000))
    options = dict(zlib=True, complevel=1, chunksizes=(500, 1000))
    region(rkdleg.directory / "in.nc", values, lon, lat, form="NETCDF4", options=options)
    run = over_the_sea("in.nc")
    assert bottoms(run) == pytest.approx(9 / 0.03, abs=0.5)
    assert "12000 x 6001, read in tiles, with a sample of 1500 x 751" in run.stdout
