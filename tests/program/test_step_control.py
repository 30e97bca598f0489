"""With automatic steps, sources give their solutions in closed form, though the waves would allow
steps of many hours."""

import math

import numpy as np
import pytest

from physics import tracers
from support import DAY, OMEGA, difference

POND = dict(case="expression", n=2, degree=1, surface=1, every=0, probes="10, 20")
STILL = {"Planet/Rotation rate": 0}
SCHEMES = [{}, dict(limiter="on"), dict(space="gauss", precision="single"), dict(integrator="rk4")]


def last(run, name):
    return run.table("probes.csv")[name][-1]


def test_a_downpour_does_not_hide_the_passing_shower_after_it(rkdleg):
    rain = "1e-3 * (t < 600) + 1e-5 * exp(-((t - 4e4 - 2e4 * x) / 300)^2)"
    run = rkdleg(STILL | {"Sources/Depth": rain}, **POND, end="1 d")
    assert last(run, "depth") - 1.6 == pytest.approx(3e-3 * math.sqrt(math.pi), rel=0.01)


@pytest.mark.parametrize("scheme", [*SCHEMES, dict(method="dg_reference")], ids=str)
@pytest.mark.parametrize("by_relaxation", [False, True])
def test_friction_acts_while_the_depth_passes_its_window(rkdleg, scheme, by_relaxation):
    """Then 1 / u grows by the integral of C / h over the time. The flow is too slow to move."""
    settings = {"Sources/Quadratic drag": "0.25 * (11 < h < 11.2)", "Sources/Depth": 1e-5}
    integral = math.log(11.2 / 11) / 1e-5
    if by_relaxation:  # dh/dt = (15 - h) / T
        del settings["Sources/Depth"]
        settings |= {"Sources/Equilibrium surface": 15, "Sources/Relaxation time": "4e5 s"}
        integral = 4e5 / 15 * math.log(11.2 / 11 * 4 / 3.8)
    settings["Case/Expression/Eastward wind"] = "0.01 * cos(lat)"
    pond = POND | dict(surface=10, degree=2)
    run = rkdleg(STILL | settings, **scheme, **pond, end="3 d")
    wind = 1 / (100 / math.cos(math.radians(20)) + 0.25 * integral)
    assert last(run, "eastward_wind") == pytest.approx(wind, rel=0.05)


def test_a_friction_with_a_threshold_does_not_stall_the_first_rain(rkdleg):
    rain = {"Sources/Depth": 1e-6, "Sources/Eastward wind": "1e-6 * cos(lat)"}
    desert = POND | dict(surface=0, bottom="40 + 30 * z", degree=3, end="1 d")
    plain = rkdleg(rain | {"Sources/Manning": 0.06}, **desert).summary["steps"]
    run = rkdleg(rain | {"Sources/Manning": "h < 5 ? 0.06 : 0.02"}, **desert)
    assert last(run, "depth") == pytest.approx(1e-6 * DAY, rel=0.01)
    assert run.summary["steps"] < 1.2 * plain


def test_a_threshold_does_not_stall_a_pulse_that_starts_from_nothing(rkdleg):
    pulse = tracers(dye=0, sources="1e-5 * (dye < 0.5) * exp(-((t - 4e4) / 30)^2)")
    run = rkdleg(pulse, **POND, end="10 d")
    assert last(run, "dye") == pytest.approx(3e-4 * math.sqrt(math.pi), rel=0.01)


def test_a_window_whose_time_depends_on_the_bottom_is_found(rkdleg):
    rain = {"Sources/Depth": "1e-4 * (110000 < t + 10 * b < 110600)"}
    run = rkdleg(STILL | rain, **POND, bottom=-9, end="3 d")
    assert last(run, "depth") == pytest.approx(10.06, abs=1e-6)


@pytest.mark.parametrize(
    "rain, warns",
    [
        ("exp(-((t - 1e4 * h) / 200)^2)", True),
        ("t > 1e4 * h", True),
        ("t > 1e4 && h < 2", False),
        ("t > 1e4 ? h : exp(-h) * sin(t / 1e4)", False),
    ],
)
def test_a_switch_that_cannot_be_foreseen_gets_a_warning(rkdleg, rain, warns):
    settings = {"Sources/Depth": f"1e-6 * ({rain})"}
    assert ("cannot foresee" in rkdleg(settings, **POND, end="6 h").stderr) == warns
    cured = rkdleg(settings | {"Time/Longest step": "20 s"}, **POND, end="6 h")
    assert cured.stderr == ""


def test_a_storm_that_enters_the_globe_later_is_not_doubted(rkdleg):
    storm = {"Sources/Depth": "1e-4 * exp(-((lon - 4 + t / 20000)^2 + lat^2) / 0.02)"}
    assert rkdleg(storm, **POND, end=0).stderr == ""


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize(
    "rain, total",
    [
        ("t > 40000", DAY - 40000),
        ("t >= 40000", DAY - 40000),
        ("40000 < t < 40300", 300),
        ("abs(t - 5e4) < 20", 40),
        ("4e4 + x < t && t < 40300 + x", 300),
        ("t - 7200 * floor(t / 7200) < 600", 12 * 600),
        ("sin(2 * pi * t / 10800) > 0.5", DAY / 3),
        ("exp(-((t - 40000) / 90)^2)", 90 * math.sqrt(math.pi)),
        ("exp(-((t - 86400) / 90)^2)", 45 * math.sqrt(math.pi)),
        ("cos(2 * pi * t / 7200)^2", DAY / 2),
        ("sin(pi * t / 21600)^200", DAY * (math.comb(200, 100) / 2**200)),
        ("exp(200 * (cos(2 * pi * (t / 43200 - 0.6)) - 1))", DAY * np.i0(200) * math.exp(-200)),
        ("1 + tanh((t - 60000) / 50)", 2 * (DAY - 60000)),
    ],
)
def test_rain_that_comes_and_goes_adds_its_integral(rkdleg, scheme, rain, total):
    run = rkdleg(STILL | {"Sources/Depth": f"({rain}) / {total}"}, **POND, **scheme, end="1 d")
    assert last(run, "depth") == pytest.approx(2, abs=5e-3)


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize(
    "source, start, end, expected",
    [
        ("2e-3 * q * (1 - q)", 0.5, 43200, 1),
        ("2e-3 * q * (1 - q)", 1e-3, 3000, 1 / (1 + 999 * math.exp(-6))),
        ("-(t > 43000) * q / 100", 1, 43200, math.exp(-2)),
        ("1e-4 - (q > 1) * (q - 1) / 60", 0, 20000, 1.006),
        ("q < 1 ? 1e-4 : 0", 0, 43200, 1),
        ("-1e-3 * sqrt(max(q, 0))", 1, 1000, 0.25),
        ("-t * q / 1e6", 1, 2000, math.exp(-2)),
    ],
)
def test_reaction_that_stiffens_or_switches(rkdleg, scheme, source, start, end, expected):
    run = rkdleg(STILL | tracers(sources=source, q=start), **POND, **scheme, end=f"{end} s")
    assert last(run, "q") == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize("depth, rain", [(1, -1e-5), (0.01, 1e-5)])
def test_age_and_force_do_not_mind_a_depth_that_changes_fast(rkdleg, scheme, depth, rain):
    settings = STILL | tracers(sources=1, age=0) | {"Sources/Depth": rain}
    settings["Sources/Eastward wind"] = "1e-6 * cos(lat)"
    run = rkdleg(settings, **POND | dict(surface=depth, degree=3), **scheme, end="1 d")
    assert last(run, "age") == pytest.approx(DAY, rel=3e-3)
    assert last(run, "eastward_wind") == pytest.approx(0.0864 * math.cos(math.pi / 9), rel=0.01)


@pytest.mark.parametrize("scheme", SCHEMES, ids=str)
@pytest.mark.parametrize(
    "source, total", [("1.3 < h < 1.4", 1e4), ("exp(-((h - 1.3) / 0.03)^2)", 3e3 * math.pi**0.5)]
)
def test_narrow_window_of_the_state_is_not_stepped_over(rkdleg, scheme, source, total):
    settings = STILL | tracers(sources=source, q=0) | {"Sources/Depth": 1e-5}
    run = rkdleg(settings, **POND, **scheme, end="1 d")
    assert last(run, "q") == pytest.approx(total, rel=0.02)


def test_wave_of_heating_is_resolved_in_time(rkdleg):
    """Its phase has the place in it too, and it goes round in 21 minutes."""
    settings = STILL | tracers(sources="cos(x + t / 200) / 200", q=0)
    run = rkdleg(settings, **POND | dict(degree=3), end="2 h")
    x = math.cos(math.radians(10)) * math.cos(math.radians(20))
    assert last(run, "q") == pytest.approx(math.sin(x + 36) - math.sin(x), abs=0.01)


def test_window_that_passes_from_place_to_place_gets_a_warning_and_a_cure(rkdleg):
    shower = STILL | {"Sources/Depth": "1e-4 * (abs(t - 4000 - 3000 * z) < 100)"}
    assert "set Time/Longest step to 20 s" in rkdleg(shower, **POND, end="2 h").message
    run = rkdleg(shower | {"Time/Longest step": "20 s"}, **POND, end="2 h")
    assert run.summary["added"]["mass"] == pytest.approx(0.02, rel=0.01) and not run.stderr


def test_moving_edge_of_a_source_does_not_stall_the_run(rkdleg):
    day = {"Sources/Depth": "1e-4 * (cos(lon - Omega * t) > 0)"}
    ocean = dict(case="expression", n=6, end="1 d")
    plain, heated = rkdleg(**ocean, out="plain"), rkdleg(day, **ocean)
    assert not heated.stderr
    assert heated.summary["evaluations"] < 3 * plain.summary["evaluations"]
    assert heated.summary["added"]["mass"] == pytest.approx(8.64 / 2 / 5000, rel=1e-3)


def test_steps_and_results_are_alike_after_resuming_and_on_other_ranks(rkdleg):
    settings = tracers(sources="1e-3 * q * (1 - q) * (t > 5000)", q="0.1 + 0.05 * x")
    settings |= {"Sources/Manning": 0.03, "Sources/Eastward wind": "1e-5 * cos(lat)"}
    pond = POND | dict(every="2 h")
    whole = rkdleg(settings, **pond, end="6 h", out="whole")
    rkdleg(settings, **pond, end="2 h", ranks=3)
    resumed = rkdleg(settings, **pond, end="6 h", flags=["--resume"])
    assert resumed.summary["steps"] == whole.summary["steps"] and difference(whole, resumed) < 1e-13


def test_source_that_stalls_the_run_stops_it_with_a_cure(rkdleg):
    settings = STILL | tracers(sources="-(t > 10) * (q - 2) / 0.01", q=1)
    run = rkdleg(settings, **POND, end="1 d", status=1)
    assert "would hardly end" in run.message and "Sources/Manning" in run.message
    assert "set Time/Longest step to 0.005 s" in run.message
    cured = rkdleg(settings | {"Time/Longest step": "0.005 s"}, **POND, end="12 s", out="cured")
    assert last(cured, "q") == pytest.approx(2)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("sink, end, left", [(1e-4, DAY, 0), (1e-4, 1e4, 0), (1e-4, 9e3, 0.1)])
def test_sink_takes_all_that_it_should(rkdleg, precision, sink, end, left):
    settings = STILL | {"Sources/Depth": -sink} | tracers(one=1)
    run = rkdleg(settings, **POND, limiter="on", precision=precision, end=f"{end} s")
    assert run.summary["added"]["mass"] == pytest.approx(left - 1, abs=1e-6)
    assert run.summary["range"]["depth"] == pytest.approx([left, left], abs=1e-6)


def test_dry_sphere_needs_a_source_of_water(rkdleg):
    dry = dict(POND, bottom=2, end="1 d")
    for settings in ({}, {"Sources/Hold": "background"}, {"Sources/Manning": 0.03}):
        assert "has no water" in rkdleg(settings, **dry, status=2).message
    relaxed = {"Sources/Relaxation time": "1 d", "Sources/Equilibrium surface": 3}
    refined = dict(levels=1, indicator="surface_gradient")
    rkdleg(relaxed | tracers(dye=4), **dry | refined | dict(end=0))
    run = rkdleg(relaxed | tracers(dye=4), **dry | refined, flags=["--resume"])
    assert last(run, "depth") == pytest.approx(1 - math.exp(-1), rel=1e-3)
    assert last(run, "dye") == pytest.approx(4) and abs(run.summary["drift"]["dye"]) < 1e-13


@pytest.mark.parametrize("method", ["dg", "dg_reference"])
def test_tracer_that_is_cut_off_at_zero_gets_a_warning(rkdleg, method):
    cooled = STILL | tracers("bounds", "-2 / 86400; -dye / 1e5", heat=2, dye="y > 0")
    assert not rkdleg(cooled, **POND, method=method, end="20 h").stderr
    warning = rkdleg(cooled, **POND, method=method, end="36 h").message
    assert "the sink of the tracer heat is cut off" in warning


@pytest.mark.parametrize("integrator", ["auto", "rk4_fitted", "rk4_long", "ssp_rk3"])
def test_inertial_circles_keep_their_speed_and_phase(rkdleg, integrator):
    slow = {"Planet/Gravity": 1e-4, "Case/Expression/Eastward wind": "0.01 * cos(lat)"}
    pond = POND | dict(n=8, degree=3, probes="0, 75")
    run = rkdleg(slow, **pond, integrator=integrator, end="2 d")
    turned = np.exp(-2j * OMEGA * np.sin(np.radians(75)) * 2 * DAY)
    found = complex(last(run, "eastward_wind"), last(run, "northward_wind"))
    assert abs(found / (0.01 * np.cos(np.radians(75))) - turned) < 0.01


@pytest.mark.parametrize(
    "limit",
    [
        {"Time/Longest step": "5 min"},
        {"Output/Probe interval": "5 min"},
        {"Sources/Relaxation time": "10 min", "Sources/Equilibrium surface": 101},
        tracers(sources="-(t > 100) * (q - 2) / 600", q=1),
    ],
    ids=lambda settings: next(iter(settings)),
)
@pytest.mark.parametrize("preset", ["none", "fast"])
def test_short_steps_take_few_stages(rkdleg, limit, preset):
    settings, pond = limit | {"Discretization/Preset": preset}, POND | dict(surface=100, end="6 h")
    auto = rkdleg(settings, **pond, out="auto")
    plain = rkdleg(settings, **pond, integrator="rk4")
    assert auto.summary["evaluations"] < 1.15 * plain.summary["evaluations"]
    again = rkdleg(file=auto.directory / "parameters.prm", out="again")
    assert difference(auto, again) == 0 and not again.stderr


@pytest.mark.parametrize(
    "noise", ["sqrt(1e-7 + (900 + t / 1e4)^2) - (900 + t / 1e4)", "(t / 7 + 0.1) - 0.1 - t / 7"]
)
def test_rounding_is_no_switch_and_no_turn(rkdleg, noise):
    # Far from a storm, its gradient wind is such a difference.
    settings = dict(case="lake_at_rest", n=2, end="1 d", timeout=60)
    plain = rkdleg({"Sources/Depth": "1e-18 * t"}, **settings, out="plain")
    noisy = rkdleg({"Sources/Depth": f"1e-18 * (t + ({noise}))"}, **settings)
    assert noisy.summary["steps"] == plain.summary["steps"]
