"""The case earthquake, the highest surface, and probes with an interval of their own."""

import numpy as np
import pytest
import xarray as xr

from support import GRAVITY, RADIUS, ROOT

CHILE = ROOT / "parameter_files/chile2010.prm"
COARSE_RELIEF = {"Topography/File": "/usr/share/ferret-vis/data/etopo60.cdf"}

# A ring of 1 m spreads from longitude 0 on the equator at 200 m/s.
RING = dict(case="expression", bottom=-(200**2) / GRAVITY, surface="exp(40 * (x - 1))")
STILL = {"Planet/Rotation rate": 0}


def test_chile_meets_the_buoy(rkdleg):
    """DART 32412 had its first crest of 0.234 m at 11760 s. Linear models give a fifth less."""
    run = rkdleg(file=CHILE, end="4 h", formats="latlon", spacing=2)
    buoy = run.table("probes.csv")
    assert list(buoy["time"]) == list(range(0, 14401, 60))
    crest = buoy["surface"].argmax()
    assert 0.17 < buoy["surface"][crest] < 0.24 and abs(buoy["time"][crest] - 11760) <= 200
    assert buoy["highest_surface"][-1] == pytest.approx(buoy["surface"][crest], rel=0.03)
    assert "moves the sea by" in run.stdout and " to 5.2 m" in run.stdout
    assert run.stderr == "" and run.summary["cells"] < 10000
    assert abs(run.summary["drift"]["mass"]) < 1e-14


def test_uplift_has_the_published_extremes_and_wets_no_land(rkdleg):
    """GeoClaw has -2.446 to 5.232 m for this fault. Here it lies under the open Pacific."""
    moved = {**COARSE_RELIEF, "Case/Earthquake/Longitude": -120}
    fine = dict(file=CHILE, n=8, levels=5, degree=2, end="0 s", formats="latlon", spacing=0.25)
    maps = rkdleg(moved, **fine).maps().isel(time=0)
    wet = maps["depth"] > 0
    assert maps["surface"].where(wet).max() == pytest.approx(5.232, abs=0.1)
    assert maps["surface"].where(wet).min() == pytest.approx(-2.446, abs=0.1)
    assert maps["bottom"].where(wet).max() < 0 and maps["bottom"].min() < -5000


@pytest.mark.parametrize(
    "name, value, words",
    [
        ("Topography/File", "none", "needs a sea floor"),
        ("Topography/Floor", 0, "has no water"),
        ("Case/Earthquake/Dip", 0, "Case/Earthquake/Dip"),
        ("Case/Earthquake/Depth", -35e3, "Case/Earthquake/Depth"),
    ],
)
def test_wrong_earthquake_is_refused(rkdleg, name, value, words):
    run = rkdleg({**COARSE_RELIEF, name: value}, file=CHILE, levels=0, status=2)
    assert words in run.stderr.splitlines()[-1]


def test_doubtful_fault_gets_a_warning(rkdleg):
    def warnings(name, value):
        settings = {**COARSE_RELIEF, name: value}
        return rkdleg(settings, file=CHILE, flags=["--validate"]).message

    assert "If you mean km, write 450e3" in warnings("Case/Earthquake/Length", 450)
    assert "the fault lies under land" in warnings("Case/Earthquake/Latitude", -5)
    assert "Raise Adaptation/Levels" in warnings("Adaptation/Levels", 1)


@pytest.mark.parametrize(
    "scheme",
    [
        *(dict(space=space) for space in ("nodal", "P", "gauss")),
        dict(form="published"),
        dict(method="fv_weno5", n=24),
    ],
)
def test_highest_surface_catches_a_crest_between_outputs(rkdleg, scheme):
    settings = dict(RING, n=12, end="10 h", every=0, probes="45, 0") | scheme
    fields = "surface, highest_surface"
    sampled = rkdleg({**STILL, "Output/Probe interval": "2 min"}, **settings, fields="surface")
    crest = sampled.table("probes.csv")["surface"].max()
    steps = dict(integrator="ssp_rk3", out="tracked")
    tracked = rkdleg(STILL, **settings, **steps, fields=fields).table("probes.csv")
    assert tracked["surface"].max() < crest / 2
    assert tracked["highest_surface"][-1] == pytest.approx(crest, rel=0.02)


@pytest.mark.parametrize("space", ["nodal", "P", "gauss"])
def test_highest_surface_survives_coarsening(rkdleg, space):
    output = dict(formats="latlon", spacing=2, fields="surface, highest_surface", every="2 h")
    mesh = dict(n=3, levels=2, indicator="region", region="2 * (t < 7000)", rounds="1 h")
    run = rkdleg(STILL, **RING, **output, **mesh, space=space, end="6 h", ranks=2)
    highest = run.maps()["highest_surface"]
    assert list(run.table()["cells"][[0, -1]]) == [864, 54]
    assert highest.diff("time").min() > -0.04
    assert highest[-1].sel(lon=0, lat=0) == pytest.approx(1, abs=0.02)
    assert run.summary["range"]["highest_surface"][1] == pytest.approx(1, abs=0.02)


def test_wave_indicator_follows_the_ring(rkdleg):
    mesh = dict(n=8, levels=1, indicator="wave", rounds="30 min")
    run = rkdleg(STILL, **RING, **mesh, end="16 h", every=0, formats="ugrid")
    with xr.open_dataset(run.directory / "ugrid_0001.nc", decode_times=False) as cells:
        lon, lat = np.radians(cells["face_lon"].values), np.radians(cells["face_lat"].values)
        level = cells["level"].values.ravel()
    past_ring = np.arccos(np.cos(lon) * np.cos(lat)) - 200 * 16 * 3600 / RADIUS
    assert level[np.abs(past_ring) < 0.2].min() == 1 and level[past_ring > 0.9].max() == 0
    assert float(run.resolved("Sea level")) == pytest.approx(0, abs=1e-9)


def test_probes_keep_their_own_times_through_resuming(rkdleg):
    own = {"Output/Probe interval": "0.7 h"}
    settings = dict(n=2, probes="0, 0; 10, 10", every="2.1 h")
    whole = rkdleg(own, **settings, end="5 h", saves="3 h", out="whole")
    times = whole.table("probes.csv")["time"][::2] / 3600
    assert times == pytest.approx([0, 0.7, 1.4, 2.1, 2.8, 3.5, 4.2, 4.9, 5])
    assert whole.table()["time"] / 3600 == pytest.approx([0, 2.1, 4.2, 5])

    # The older checkpoint is after the probes of 2.8 h, but before the next output.
    expected = (whole.directory / "probes.csv").read_text()
    (whole.directory / "checkpoint.bin").unlink()
    rkdleg(own, **settings, end="5 h", saves="3 h", out="whole", flags=["--resume"])
    assert (whole.directory / "probes.csv").read_text() == expected


def test_probe_interval_is_checked(rkdleg):
    name = "Output/Probe interval"
    assert "Output/Probes is empty" in rkdleg({name: "1 min"}, n=2, end="1 h").message
    assert "more than the limit" in rkdleg({name: "1e-3 s"}, probes="0, 0", status=2).message
