"""Case/Earthquake/File and Point: subfaults and uplifts in each format."""

import gzip
import re
import shutil

import numpy as np
import pytest
import xarray as xr

import fault_samples as samples
from fault_samples import HEADINGS, LAT, LON, Segment, csv, dtopo, fsp, param, saddle
from support import ROOT, difference

FILE, POINT = "Case/Earthquake/File", "Case/Earthquake/Point"
PLACES = np.random.default_rng(0).uniform((179.2, -0.8), (180.8, 0.8), (80, 2))
MESH = dict(n=8, degree=2, boxes="7, 7, 179, -179, -1, 1", indicator="none")


@pytest.fixture
def quake(rkdleg):
    """Runs a fault's file, or else the rectangle. The file's name tells nothing."""

    def run(content=None, settings=None, **options):
        if isinstance(content, xr.Dataset):
            content.to_netcdf(rkdleg.directory / "fault")
        elif content is not None:
            data = content.encode() if isinstance(content, str) else content
            (rkdleg.directory / "fault").write_bytes(data)
        source = samples.rectangle_settings() if content is None else {FILE: "fault"}
        probes = "; ".join(f"{lon}, {lat}" for lon, lat in PLACES)
        options = MESH | dict(end="0 s", probes=probes, flags=["--overwrite"]) | options
        return rkdleg(samples.flat_sea(rkdleg.directory) | source | (settings or {}), **options)

    return run


def uplift(run):
    return run.table("probes.csv")["surface"]


def netcdf(units="meters", factor=1.0, name="dz", axis="time"):
    """GeoClaw's layout."""
    values = np.multiply.outer([0, 2, factor], saddle(*np.meshgrid(LON, LAT)))
    return xr.Dataset(
        {name: ((axis, "lat", "lon"), values, {"units": units})},
        {
            axis: (axis, [0.0, 10, 20], {"units": "seconds"}),
            "lat": ("lat", LAT, {"units": "degrees_north"}),
            "lon": ("lon", LON, {"units": "degrees_east"}),
        },
    )


SUBFAULTS = {
    "USGS fsp": (fsp(), "auto"),
    "one segment": (fsp(segments=[Segment(0, 1, 5, 3)]), "auto"),
    "SRCMOD fsp": (fsp("top-center"), "auto"),
    "USGS param": (param(), "auto"),
    "UCSB": (param(0, is_ucsb=True), "auto"),
    "CSV": (csv(), "auto"),
    "CSV of centres": (csv(0.5), "centre"),
    "NOAA's CSV": (csv(1, depth_down=0), "noaa sift"),
    "GeoClaw's table": ("coordinate_specification: centroid,\n" + csv(0.5), "auto"),
}


@pytest.mark.parametrize("content, point", SUBFAULTS.values(), ids=SUBFAULTS)
def test_subfaults_give_their_rectangle_to_a_millimetre(quake, content, point):
    whole = uplift(quake())
    run = quake(content, {POINT: point})
    assert whole.max() > 1.5 and np.abs(uplift(run) - whole).max() < 1e-3 and run.stderr == ""

    # 120 km x 60 km x 5 m at 40 GPa, or at the 30 GPa of the published formats.
    assumed = "1.44e+21 N m at an assumed rigidity of 40 GPa, and its magnitude is 8.04."
    given = "1.08e+21 N m, and its magnitude is 7.96."
    assert (assumed if "lon," in content else given) in run.stdout


def test_rectangle_may_be_given_by_its_centre(quake):
    top = quake()
    assert "1.44e+21 N m at an assumed rigidity of 40 GPa" in top.stdout
    whole = uplift(top)
    lon, lat, depth = samples.place(0.5, 0.5)
    centre = samples.rectangle_settings(lon=lon, lat=lat, depth=depth) | {POINT: "centre"}
    assert np.abs(uplift(quake(None, centre)) - whole).max() < 1e-3
    # 30 km x sin 25 - 6 km
    assert "6.68 km above the ground" in quake(None, {POINT: "centre"}, status=2).message


def test_a_stated_centre_takes_the_rows_of_a_param_as_they_stand(rkdleg, quake):
    rows = "".join(
        f"{lon:.6f},{lat:.6f},{depth:.5f},{s.dx},{s.dy},20,25,70,5\n"
        for s in samples.SEGMENTS
        for lon, lat, depth in s.places(0.1, 0.1)
    )
    expected = uplift(quake(f"{HEADINGS}\n{rows}", {POINT: "centre"}))
    run = quake(param(), {POINT: "centre"})
    assert np.abs(uplift(run) - expected).max() < 1e-9
    assert "not the subfaults' centres" in run.stderr

    moved = quake(param())
    again = rkdleg(file=moved.directory / "parameters.prm", out="again")
    assert np.abs(uplift(moved) - expected).max() > 0.1 and all(uplift(again) == uplift(moved))


def test_a_published_subfault_is_cut_off_at_the_ground(quake):
    """The centre of a vertical fault of 60 km is 20 km deep, which leaves 50 km."""
    expected = uplift(quake(None, samples.rectangle_settings(depth=0, width=50, dip=90)))
    text = fsp(segments=[Segment(0, 1, 1, 1)]).replace("DIP = 25", "DIP = 90")
    run = quake(text[: text.rindex("SLIP")] + "SLIP\n0 179.9 0 0 20 5\n")
    assert np.abs(uplift(run) - expected).max() < 1e-6 and "10 km above the ground" in run.stderr


GRIDS = {
    "dtopo": dtopo(),
    "dtopo from Windows": dtopo().replace("\n", "\r\n").encode("utf-16"),
    "NetCDF": netcdf(),
    "turned, in cm": netcdf("cm", 100, "w").transpose("time", "lon", "lat").sortby(-netcdf().lat),
    "out of order": netcdf().isel(time=[0, 2, 1]),
    "without time": netcdf().isel(time=-1, drop=True).assign(other=lambda data: 0 * data.dz),
}


@pytest.mark.parametrize("content", GRIDS.values(), ids=GRIDS)
def test_last_uplift_of_a_grid_moves_sea_and_ground(quake, content):
    probes = "; ".join(f"{lon}, {lat}" for lon, lat in [*PLACES, (0, 0), (180, 60)])
    run = quake(content, {POINT: "centre"}, probes=probes)
    assert uplift(run) == pytest.approx([*saddle(*PLACES.T), 0, 0], abs=1e-5)
    assert run.table("probes.csv")["depth"] == pytest.approx(4000, abs=1e-5)
    assert re.search(r"The uplift runs from -0.15 to 1.[56] m", run.stdout)  # 1.55
    assert "holds the uplift, and no subfaults" in run.stderr and "at its edge" in run.stderr


def with_units(names, factors):
    rows = np.loadtxt(csv().splitlines()[1:], delimiter=",") * factors
    return "\n".join([names, *(",".join(f"{x:.12g}" for x in row) for row in rows), ""])


def test_a_table_may_be_saved_in_many_ways(quake):
    clean, rad = csv(), np.pi / 180
    lines = clean.splitlines()
    tables = [
        clean.replace("\n", "\r\n").encode("utf-8-sig"),
        clean.replace(",", "\t").encode("utf-16"),
        clean.replace(",", ";").replace(".", ","),
        clean.replace(",", "   ").upper().rstrip(),
        "\n\n".join('"' + line.replace(",", '","') + '",,' for line in lines),
        f"My fault, 2010\n# {lines[0]}\n{clean}#{lines[1]}\nTotal,,,,,,,,70\nSource: my own\n",
        "\n".join(",".join(["name", *line.split(",")[::-1]]) for line in lines),
        clean.replace("5.00\n", "5.00 # south, and deep\n"),
        clean.replace(HEADINGS, "Lon,Lat,Z,L,W,Strike,Dip,Rake,Slip\n°,°,km,km,km,,,,m"),
        with_units(
            "Longitude [°E],Latitude,depth_m,Length in m,WIDTH(km),strike,dip (rad),rake,slip_cm",
            [1, 1, 1e3, 1e3, 1, 1, rad, 1, 100],
        ),
    ]
    expected = uplift(quake(clean))
    for table in tables:
        run = quake(table)
        assert np.abs(uplift(run) - expected).max() < 1e-8 and run.stderr == "", table

    # GeoClaw's files leave units out.
    bare = "lon,lat,{},length,width,strike,dip,rake,slip"
    for table, unit in [
        (csv(headings=bare.format("Depth(km)")), "km"),
        (with_units(bare.format("depth"), [1, 1, 1e3, 1e3, 1e3, 1, 1, 1, 1]), "m"),
    ]:
        run = quake(table)
        assert np.abs(uplift(run) - expected).max() < 1e-8
        assert f'"width ({unit})", "slip (m)". Write the true units' in run.message


def without_lines(text, count):
    return "".join(text.splitlines(keepends=True)[:-count])


BAD = [
    (without_lines(fsp(), 1), "is cut short: the header that starts in line 20 promises 6"),
    (without_lines(fsp(), 10), "is cut short: it promises 2 segments in line 5, and has 1"),
    (without_lines(param(), 2), "promises 6 subfaults, and 4 follow"),
    (without_lines(param(), 15), "is cut short: it promises 2 segments in line 1"),
    (without_lines(dtopo(), 7), "is cut short: it has 70 values"),
    (param()[:-2], 'seems to be cut short: it ends with "1.20000e+2" in line 33'),
    (dtopo()[:-2], 'seems to be cut short: it ends with "1.55" in line 30'),
    (csv()[:-4], 'seems to be cut short: it ends with "5" in line 15'),
    (csv()[:-9], "is cut short: it ends with 7 values in line 15"),
    (HEADINGS, "has no subfaults under its headings"),
    ("", "fault is empty"),
    ("<html>Not found</html>", "an HTML page"),
    (csv(headings=""), "put headings above it"),
    (csv().replace(" (km)", ""), 'no unit in the heading "depth" in line 1'),
    (csv().replace("slip (m)", "slip (ft)"), '"slip (ft)" in line 1, whose unit is unknown'),
    (csv().replace("rake", "name"), "has no column for rake"),
    (csv().replace("rake", "Dip"), 'two columns for the dip in line 1, "dip" and "Dip"'),
    (csv().replace("5.00", "500"), "the slip 500 m in line 2"),
    (csv().replace("5.00", "n/a"), '"n/a" for the slip in line 2'),
    (re.sub(r"\n[\d.]+", "\n#N/A", csv(), count=1), '"#N/A" for the longitude in line 2'),
    (fsp("bottom-center"), 'gives its coordinates for "bottom-center'),
    (csv().replace("5.00", '"1,500"'), "could mark decimals or thousands"),
    (csv().replace("5.00", "5,00"), "has 10 values in line 2, under 9 headings"),
    (csv().replace("5.00", "0"), "has no slip on any subfault"),
    (csv().replace(",6.0", ",-6.0"), "Count depths downwards"),
    (csv().replace("lon,lat", "lat,lon"), "the latitude 179.7"),
    (param().replace(" 500.0 ", " 5.0 "), "a rigidity of 3e+03 GPa"),
    (fsp().replace("RAKE = 70", "RAKE = 999"), "the rake 999 deg in line 3"),
    (dtopo().replace("10 dt", "-10 dt"), "its times run backwards"),
    (re.sub(r" [a-z]\w+", "", dtopo()), "follow each number of its header with its label"),
    (gzip.compress(fsp().encode()), "> fault.unpacked"),
    (f"name,{HEADINGS}\nSum Bay,{csv().split()[-1]}\n", "may be a subfault or a summary"),
    (csv().replace("lon,", "lon_center,"), "does not say so of its depths"),
    (dtopo(1000), "far beyond any earthquake's"),
    (dtopo(0), "no uplift at its last time"),
    (netcdf("K"), '"K", which is no length'),
    (netcdf(factor=np.nan), "has a missing value at 178 E, 1.5 S"),
    (netcdf(axis="component"), "no other dimension"),
    (netcdf(name="a").assign(b=lambda data: data.a), "not clear which is the uplift"),
]


@pytest.mark.parametrize("content, words", BAD, ids=[words for _, words in BAD])
def test_bad_file_gets_one_message(quake, content, words):
    run = quake(content, status=2)
    assert words in run.message and "but fault " in run.message and not run.directory.exists()


def test_a_heading_may_name_the_centres(quake):
    named = csv(0.5, HEADINGS.replace("depth", "Centroid depth"))
    assert np.abs(uplift(quake(named)) - uplift(quake())).max() < 1e-3


def test_doubts_are_told(quake):
    row = csv().split()[-1]
    assert "left out as a summary" in quake(f"name,{HEADINGS}\nA,{row}\nMean,{row}\n").message
    assert "If you mean km" in quake(csv().replace("depth (km)", "depth (m)")).message
    assert "in line 2 and in line 16" in quake(csv() + csv().splitlines()[1]).message
    assert "has its own point, centre" in quake(fsp(), {POINT: "top edge"}).message
    assert "taken in m" in quake(netcdf("")).stderr
    assert "replaces the rectangle" in quake(csv(), {"Case/Earthquake/Slip": 3}).message
    shallow = csv().replace(",6.0", ",1.0")
    assert "in line 2 whose centre" in quake(shallow, {POINT: "centre"}, status=2).message
    assert "is a dtopo file" in quake(dtopo(), {"Topography/File": "fault"}, status=2).message


def test_path_counts_from_the_parameter_file(rkdleg, quake):
    folder = rkdleg.directory / "project"
    folder.mkdir()
    (folder / "slip.txt").write_text(csv())
    (folder / "run.prm").write_text(f"set {FILE} = slip.txt\n")
    assert "14 subfaults from slip.txt" in quake(file=folder / "run.prm").stdout


@pytest.mark.parametrize("precision", ["double", "single"])
def test_ranks_and_resuming_leave_a_tsunami_alone(quake, precision):
    """The subfaults lie off New Guinea, and a box refines them after the resumption."""
    text = re.sub(r"^-?1[78]\d\.", "142.", csv(), flags=re.M)
    coast = {"Topography/File": "/usr/share/ferret-vis/data/etopo60.cdf"}
    boxes = "3, 3, 141, 144, -3, 1; 5, 5, 142, 143, -1, 0, 12 min, 1 h"
    run = dict(boxes=boxes, local="on", precision=precision, every="10 min", probes="142.5, -0.5")
    whole = quake(text, coast, **run, end="20 min", out="whole")
    quake(text, coast, **run, end="10 min")
    resumed = quake(text, coast, **run, end="20 min", ranks=2, flags=["--resume"])
    assert "has changed" not in resumed.stderr and len(whole.summary["cells_by_level"]) == 6
    assert difference(whole, resumed) < (1e-4 if precision == "single" else 1e-10)
    assert np.abs(uplift(whole)).max() > 0.1 and whole.summary["range"]["depth"][0] < 1e-3


@pytest.mark.parametrize(
    "first, second", [(csv(), csv().replace(",70,", ",71,", 1)), (dtopo(), dtopo(1.01))], ids="ab"
)
def test_resumed_run_notices_a_changed_file(quake, first, second):
    quake(first, end="1 s")
    assert "has changed" not in quake(first + "\n", end="2 s", flags=["--resume"]).stderr
    assert "has changed since" in quake(second, end="3 s", flags=["--resume"]).stderr


def test_checkpoint_from_before_the_files_keeps_its_rectangle(rkdleg):
    old = ROOT / "tests/data/tsunami_v3"
    (rkdleg.directory / "output").mkdir()
    shutil.copy(old / "checkpoint.bin", rkdleg.directory / "output")
    (rkdleg.directory / "slip.csv").write_text(csv())
    for name, value, was in [(FILE, "slip.csv", "none"), (POINT, "centre", "top edge")]:
        run = rkdleg({name: value}, file=old / "run.prm", flags=["--resume"], status=2)
        assert f'the checkpoint has "{was}"' in run.stderr
