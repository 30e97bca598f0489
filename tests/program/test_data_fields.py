"""Variables of files as names in formulas."""

import subprocess

import numpy as np
import pytest

from physics import HOURS, MOVING, OCEAN, order, tracers, write_field
from support import RADIUS, contents, difference

REGION = dict(lon=np.arange(-20, 21, 2.0), lat=np.arange(30, 9, -2.0))


@pytest.fixture
def data(rkdleg):
    return lambda *words, file="q.nc", **more: write_field(rkdleg.directory / file, *words, **more)


def gained(rkdleg, settings=None, fields="q = q.nc:q", **more):
    """The integral of q over the run at the probes, which a tracer in still water adds up."""
    summing = OCEAN | tracers(sources="q", total=0) | {"Data/Fields": fields}
    run = rkdleg(summing | (settings or {}), **{"n": 2, "probes": "0, 20", **more})
    if run.status != 0:
        return run
    probes = run.table("probes.csv")
    run.total = probes["total"][probes["time"] == probes["time"][-1]]
    return run


def heating(lon, lat, hour):
    return 1e-4 * np.cos(lat) ** 2 * np.sin(2 * lon - hour / 4)


def test_a_sampled_forcing_gives_the_formulas_run_to_second_order(rkdleg, data):
    settings = dict(n=3, space="gauss", end="12 h", integrator="rk4")
    formula = {"Sources/Depth": "1e-4 * cos(lat)^2 * sin(2 * lon - t / 14400)"}
    exact, errors = rkdleg(OCEAN | formula, **settings, out="formula"), []
    for hours in (2, 1):
        data(heating, np.arange(0, 13, hours), "m/s")
        sampled = {"Data/Fields": "heat = q.nc:q", "Sources/Depth": "heat"}
        errors.append(difference(exact, rkdleg(OCEAN | sampled, **settings, out=f"{hours}")))
    assert order(*errors) == pytest.approx(2, abs=0.1)


USES = {
    "Sources/Depth": "1e-5 * Q",
    "Sources/Eastward wind": "(Q - u) / 1e5",
    "Sources/Equilibrium surface": "Q",
    "Sources/Manning": "0.1 * Q",
    "Sources/Pressure": "1000 * Q",
    "Sources/Northward stress": "Q * cos(lat)",
    "Tracers/Initial": "Q",
    "Tracers/Sources": "1e-5 * Q * dye",
    "Case/Expression/Surface": "Q",
    "Adaptation/Region": "Q > 2.6",
}


@pytest.mark.parametrize(
    "moves, settings",
    [
        (False, dict(space="P")),
        (True, dict(space="gauss")),
        (True, dict(limiter="on", precision="single", local="on", ranks=2)),
    ],
)
def test_every_formula_takes_a_field(rkdleg, data, moves, settings):
    # It is linear in time, so that only the grid's error is left.
    data(
        lambda lon, lat, hour: 2 + np.cos(lat) ** 3 * np.cos(lon) + hour * np.cos(lat) ** 2 / 10,
        [0, 1, 2.5, 4] if moves else None,
    )
    common = OCEAN | USES | {"Tracers/Names": "dye", "Sources/Relaxation time": "1 d"}
    settings = dict(settings, n=3, end="3 h", levels=1, indicator="region", rounds="1 h")
    formula = "Q = 2 + cos(lat)^3 * cos(lon)" + moves * " + t * cos(lat)^2 / 36000"
    right = rkdleg(common | {"Formulas/Define": formula}, **settings, every="30 min", out="right")
    run = rkdleg(common | {"Data/Fields": "Q = q.nc:q"}, **settings, every="30 min")
    assert run.summary["cells"] > 54 and difference(right, run) < 1e-3


def test_the_reference_scheme_takes_fields_too(rkdleg, data):
    data(lambda lon, lat, hour: 1e-4 * hour, [0, 1, 3])
    run = gained(rkdleg, method="dg_reference", degree=1, end="2 h")
    assert run.total == pytest.approx(0.72)


def test_an_inverse_barometer_from_a_fine_file_rests(rkdleg, data):
    rough = np.random.default_rng(1).normal(size=(61, 120))
    rough[[0, -1]] = 0
    data(lambda *_: 1000 + rough, units="hPa")
    sea = {"Data/Fields": "p = q.nc", "Sources/Pressure": "p"}
    sea["Case/Expression/Surface"] = "(1e5 - p) / (1025 * g)"
    assert rkdleg(OCEAN | sea, n=2, space="gauss", end="6 h").fastest_wind < 1e-9


def test_a_resumed_run_agrees_even_with_the_next_file(rkdleg, data):
    settings = dict(MOVING, n=3, local="on", every="2 h", space="nodal")
    forced = OCEAN | {"Data/Fields": "heat = q.nc:q", "Sources/Depth": "heat"}
    forced["Sources/Potential"] = "1e4 * heat"
    data(heating, np.arange(5), "m/s")
    whole = rkdleg(forced, **settings, end="4 h", out="whole")
    data(heating, np.arange(3), "m/s")
    rkdleg(forced, **settings, end="2 h", ranks=3)
    data(heating, np.arange(2, 5), "m/s")
    assert difference(whole, rkdleg(forced, **settings, end="4 h", flags=["--resume"])) == 0


def test_a_held_run_cannot_resume_without_its_first_data(rkdleg, data):
    held = {"Sources/Hold": "background"}
    data(lambda *_: 1, [0, 1])
    gained(rkdleg, held, end="1 h")
    data(lambda *_: 1, [1, 2])
    run = gained(rkdleg, held, end="2 h", flags=["--resume"], status=2)
    assert "Sources/Hold needs the data of time 0" in run.message


def test_no_step_passes_over_a_brief_pulse(rkdleg, data):
    data(lambda lon, lat, hour: hour == 5.001, [0, 5, 5.001, 5.002, 10])
    assert gained(rkdleg, end="10 h").total == pytest.approx(3.6)


@pytest.mark.parametrize(
    "times, axis, start, total",
    [
        ([0, 24, 48], dict(units=HOURS), "2020-05-05", 36),
        ([48, 0, 24], dict(units=HOURS), "auto", 12),
        ([0, 24, 48], dict(units="hours"), "2020-05-05", 12),
        ([0, 24, 48], dict(units=HOURS + " +06:00"), "2020-05-04", 18),
        ([0, 48, 96], dict(units="hours since 2020-02-28"), "2020-03-01", 60),
        ([0, 48, 96], dict(units="hours since 2020-02-28", calendar="noleap"), "2020-03-01", 36),
        ([0, 48, 96], dict(units="hours since 2020-02-28", calendar="360_day"), "2020-03-01", 84),
        ([0, 48, 96], dict(units="hours since 2020-02-28", calendar="julian"), "2020-03-13", 36),
        ([0, 48, 96], dict(units="hours since 0001-01-01"), "2020-01-03", 60),
    ],
)
def test_dates_count_from_the_start(rkdleg, data, times, axis, start, total):
    # The field is the file's own hour, and `total` its mean over the run's day.
    data(lambda lon, lat, hour: hour / 86400, times, axis=axis)
    assert gained(rkdleg, {"Time/Start date": start}, end="1 d").total == pytest.approx(total)


def test_auto_is_the_date_of_the_data(rkdleg, data):
    data(lambda *_: 1, [30, 40])
    run = gained(rkdleg, end="1 h", formats="latlon", spacing=30)
    assert run.maps().time.units == "seconds since 2020-05-05 06:00:00"
    assert "The run starts at 2020-05-05T06:00." in run.stdout


@pytest.mark.parametrize("times", [[0, 8, 16], [0, 8, 16, 24]])
def test_data_repeats(rkdleg, data, times):
    # From 12 h on a day long before: half of the fall from 8 h, and then two whole triangles.
    data(lambda lon, lat, hour: (hour == 8) / 3600, times)
    repeating = {"Data/Period": "1 d", "Time/Start date": "2019-01-01 12:00"}
    assert gained(rkdleg, repeating, end="54 h").total == pytest.approx(1 + 2 * 8)


@pytest.mark.parametrize(
    "units, value, words",
    [
        ("hPa", 200, "200 Pa, converted from hPa"),
        ("mm/day", 2e-3 / 86400, "m/s, converted from mm/day"),
        ("kg m**-2 s**-1", 2, "from 2 to 2 kg/(m^2 s)"),
        ("mm/3hr", 2e-3 / 10800, "m/s, converted from mm/3hr"),
        ("mm 6h-1", 2e-3 / 21600, "m/s, converted from mm 6h-1"),
        ("kg/m^2 s", 2, "2 kg/(m^2 s)"),
        ("degC", 275.15, "275.15 K"),
        ("%", 0.02, "0.02, converted from %"),
        ("M/S", 2, "2 m/s"),
        ("N/M2", 2, "2 Pa"),
        ("", 2, "with no unit"),
    ],
)
def test_values_are_in_si_units(rkdleg, data, units, value, words):
    data(lambda *_: 2, units=units)
    run = gained(rkdleg, end="1 s")
    assert run.total == pytest.approx(value) and words in run.stdout
    assert ("has no units" in run.stderr) == (units == "")


def test_stated_units_win(rkdleg, data):
    data(lambda *_: 2, units="furlongs a fortnight?")
    assert 'to "q = 1"' in gained(rkdleg, end="1 s", status=2).message
    assert gained(rkdleg, {"Data/Units": "q = cm"}, end="1 s").total == pytest.approx(0.02)


@pytest.mark.parametrize("gap", [np.nan, -9999, 1e20])
def test_else_fills_gaps_and_the_outside(rkdleg, data, gap):
    data(lambda lon, lat, _: np.where(lon > 0.1, gap, 2 + lon + lat), grid=REGION)
    places = "-10, 20; 14, 20; 40, 20; -10, -20"
    run = gained(rkdleg, fields="q = q.nc:q else 7", end="1 s", probes=places, n=24, space="nodal")
    assert run.total == pytest.approx([2 + np.radians(10), 7, 7, 7], rel=1e-6)
    assert "with gaps at 38% of the points" in run.stdout


def test_an_else_that_does_not_suit_the_data_is_doubted(rkdleg, data):
    data(lambda lon, lat, _: 1000 + lon, units="hPa", grid=REGION)
    assert '"else 100000"' in gained(rkdleg, status=2).message
    for value, words in [(1013, "write 101300."), (0, "write a value near 100000.")]:
        run = gained(rkdleg, fields=f"q = q.nc else {value}", end=0, out=f"{value}")
        assert words in run.stderr


def test_missing_slices_are_doubted(rkdleg, data):
    data(lambda *_: 1, [0, 1, 2, 9, 10])
    run = gained(rkdleg, end="10 h")
    assert "no slice between 2020-05-04T02:00 and 2020-05-04T09:00" in run.stderr


def test_a_climatology_repeats_beside_dated_data(rkdleg, data):
    # On 1 January at noon, 17.5 of the 31 days from mid-December to mid-January have passed.
    months = dict(units="months since 0000-12-15")
    data(lambda lon, lat, month: (month == 1) / 86400, range(1, 13), axis=months)
    data(lambda *_: 0, np.arange(0, 2e4, 500), axis=dict(units="hours since 1985-1-1"), file="d.nc")
    both = {"Data/Period": "365 d", "Tracers/Sources": "q + dated"}
    run = gained(rkdleg, both, fields="q = q.nc; dated = d.nc", end="1 d")
    assert "starts at 1985-01-01" in run.stdout and run.total == pytest.approx(17.5 / 31)


@pytest.mark.parametrize("n", [3, 4, 6, 8, 12])
def test_a_regional_grid_between_the_nodes_brings_its_water(rkdleg, data, n):
    radar = dict(lon=np.arange(20, 23, 0.25), lat=np.arange(30, 33, 0.25))
    data(lambda *_: 1, units="m/s", grid=radar)
    rain = {"Data/Fields": "rain = q.nc else 0", "Sources/Depth": "rain"}
    added = rkdleg(OCEAN | rain, n=n, end="1 s").table()["mass_added"][-1]
    area = np.radians(3) ** 2 * np.cos(np.radians(31.4)) * RADIUS**2
    assert added == pytest.approx(area, rel=0.35)


def test_a_mask_is_not_overshot(rkdleg, data):
    data(lambda lon, lat, _: 0.02 + 0.5 * (np.cos(3 * lon) * np.cos(lat) > 0.4))
    masked = OCEAN | tracers(dye="q") | {"Data/Fields": "q = q.nc:q"}
    run = rkdleg(masked, n=12, space="nodal", end=0)
    assert run.summary["range"]["dye"] == pytest.approx([0.02, 0.52], abs=1e-12)


def test_showers_finer_than_the_mesh_bring_their_water(rkdleg, data):
    # Every fourth meridian has rain, and the equator's nodes would all meet one.
    fine = dict(lon=np.arange(0, 360, 0.75), lat=np.linspace(-90, 90, 31))
    data(lambda lon, lat, _: np.round(np.degrees(lon) / 0.75) % 4 == 0, grid=fine)
    run = gained(rkdleg, n=3, degree=1, space="nodal", end="1 s", probes="15, 0; 45, 10")
    assert run.total == pytest.approx(0.25, rel=0.1)


def test_a_level_is_selected_and_a_time_may_be(rkdleg, data):
    data(lambda lon, lat, level: level, [850, 500], axis=dict(units="hPa"))
    assert "there is more to select" in gained(rkdleg, status=2).message
    run = gained(rkdleg, {"Data/Select": "time=500"}, end="1 s", out="level")
    assert run.total == pytest.approx(500)
    data(lambda lon, lat, hour: hour, [1, 2, 3])
    run = gained(rkdleg, {"Data/Select": "time=2020-05-04T02:00"}, end="1 d")
    assert run.total == pytest.approx(2 * 86400) and "steady" in run.stdout


def test_data_of_the_initial_state_need_not_last(rkdleg, data):
    data(lambda lon, lat, hour: 3 + hour, [0, 1])
    run = rkdleg(OCEAN | tracers(dye="q") | {"Data/Fields": "q = q.nc:q; idle = q.nc:q"}, n=2)
    assert run.summary["range"]["dye"] == pytest.approx([3, 3])
    assert "no formula uses the field idle" in run.stderr


def test_a_run_may_be_nudged_to_the_output_that_it_replaces(rkdleg):
    settings = dict(n=2, end="2 h", every="1 h", formats="latlon", spacing=10)
    rkdleg(OCEAN | {"Sources/Depth": 1e-3}, **settings)
    nudged = OCEAN | tracers(sources="old", total=0)
    nudged["Data/Fields"] = "old = output/latlon.nc:surface"
    rkdleg(nudged, **{**settings, "end": "1 h"}, flags=["--overwrite"])
    run = rkdleg(nudged, **settings, flags=["--resume"])
    assert run.summary["range"]["total"] == pytest.approx(2 * [1e-3 * 7200**2 / 2], rel=1e-6)


def with_a_late_gap(lon, lat, hour):
    return np.where((hour == 5) & (lat > 1), np.nan, 1)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Time/End time": "7 h"}, "q ends at 2020-05-04T06:00, which is 1 h too soon"),
        ({"Time/Start date": "2020-05-03 23:00"}, "q starts at 2020-05-04, which is 1 h too late"),
        ({"Time/End time": "4.5 h"}, "q has at 2020-05-04T05:00 1320 missing values"),
        ({"Data/Period": "1 d"}, "no field holds one such period"),
        ({"Data/Period": "3 h"}, "write 7 h for q"),
        ({"Data/Fields": "q = months.nc:q"}, "If that axis is time, give its coordinate units"),
        ({"Data/Fields": "q = region.nc:q"}, "is on a regional grid"),
        ({"Data/Fields": "q = twice.nc:q"}, "has two slices at 2020-05-04T01:00"),
        ({"Data/Fields": "q = q.nc:z"}, 'no such variable "z" is found'),
        ({"Data/Fields": "q = lost.nc:q"}, "there is no file"),
        ({"Data/Fields": "q.nc:q"}, "is not understood"),
        ({"Data/Fields": "q = q.nc:q, p = q.nc:q"}, "semicolons between the items"),
        ({"Data/Fields": "q = q.nc:q else 1,5"}, 'is followed by "1,5"'),
        ({"Data/Fields": "q = q.nc:q; q = q.nc:q"}, 'the name "q" twice'),
        ({"Data/Fields": "q = q.nc:q; u = q.nc:q"}, '"u" has a meaning in formulas'),
        ({"Data/Fields": "q = q.nc:q; total = q.nc:q"}, '"total" has a meaning in formulas'),
        ({"Formulas/Define": "q = 1"}, '"q" has a meaning in formulas'),
        ({"Data/Fields": "Q = q.nc:q"}, 'The name "q" is not known'),
        ({"Data/Units": "p = hPa"}, 'no field is named "p"'),
        ({"Data/Units": "q = C"}, '"C" is not understood'),
        ({"Data/Units": "q = km^200"}, '"km^200" is not understood'),
        ({"Data/Select": "level=500"}, 'no further dimension "level"'),
        ({"Case/Expression/Bottom": "q - 100"}, "the bottom cannot move"),
    ],
)
def test_bad_input_is_refused_before_the_run(rkdleg, data, settings, words):
    data(with_a_late_gap, range(7))
    data(lambda *_: 1, grid=REGION, file="region.nc")
    data(lambda *_: 1, range(1, 13), axis=dict(units="Month"), file="months.nc")
    data(lambda *_: 1, [0, 1, 1, 2], file="twice.nc")
    gained(rkdleg, end="4 h")
    before = contents(rkdleg.directory / "output")
    run = gained(rkdleg, settings, end="2 h", status=2, flags=["--overwrite"])
    assert words in run.message and contents(rkdleg.directory / "output") == before
    assert words in gained(rkdleg, settings, end="2 h", status=2, flags=["--validate"]).message


def test_files_that_cdo_has_joined_serve(rkdleg, data):
    data(lambda lon, lat, hour: hour, [0, 1], file="a.nc")
    data(lambda lon, lat, hour: hour, [2, 3], file="b.nc")
    subprocess.run("cdo -s mergetime a.nc b.nc q.nc".split(), cwd=rkdleg.directory, check=True)
    assert gained(rkdleg, end="3 h").total == pytest.approx(4.5 * 3600)
