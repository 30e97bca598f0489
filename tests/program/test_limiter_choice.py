"""What auto picks, what the limiter refuses, and whether the cures that are offered work."""

import pytest

from support import DRY_DAM

SMALL = dict(n=4, end="10 min")
DAM = dict(SMALL, case="expression", surface="2*x + 3*y + 6*z > 6 ? 2000 : 1000")
HUMP = dict(
    case="expression", surface="100 + 400 * exp(-(acos((2*x + 3*y + 6*z) / 7.000001) * 18 / pi)^2)"
)
CONFLICTS = [
    ("space", "P", "Discretization/Space", "auto"),
    ("space", "Q", "Discretization/Space", "auto"),
    ("form", "published", "Discretization/Form", "balanced"),
    ("method", "fv_linear", "Discretization/Method", "dg"),
    ("method", "dg_reference", "Discretization/Method", "dg"),
    ("integrator", "rk4", "Time/Integrator", "ssp_rk3"),
    ("integrator", "rk4_fitted", "Time/Integrator", "auto"),
    ("courant", "0.126", "Time/Courant number", "0.125"),
    ("states", "all", "Discretization/Vertex states", "auto"),
]


@pytest.mark.parametrize(
    "surface, cause",
    [
        (DAM["surface"], "the surface jumps near"),
        ("z > 0 ? 2000 : 1000", "the surface jumps near"),  # on faces
        ("abs(x) > max(abs(y), abs(z)) ? 2000 : 1000", "the surface jumps near"),  # on seams
        ("1000 * (0.5 - z)", "% of the sphere is dry"),
    ],
)
def test_auto_turns_the_limiter_on_and_says_why(rkdleg, surface, cause):
    run = rkdleg(**dict(DAM, surface=surface))
    assert "The limiter is on: " in run.stdout and run.stderr == ""
    assert cause in run.stdout
    picked = [run.resolved(name) for name in ("Limiter", "Space", "Integrator")]
    assert picked == ["on", "nodal", "ssp_rk3"]


@pytest.mark.parametrize("flow", [HUMP, {"case": "williamson6"}, {"case": "galewsky"}])
def test_auto_leaves_a_coarse_smooth_flow_as_it_was(rkdleg, flow):
    run = rkdleg(**flow, n=12 if flow is HUMP else 1, end="1 min")
    assert "limiter" not in run.stdout
    picked = [run.resolved(name) for name in ("Limiter", "Space", "Integrator")]
    assert picked == ["off", "P", "rk4_fitted"]


@pytest.mark.parametrize("key, value, name, cure", CONFLICTS)
def test_setting_that_cannot_be_positive(rkdleg, key, value, name, cure):
    for flow in (dict(SMALL, limiter="on"), dict(SMALL, **DRY_DAM)):
        message = rkdleg(**flow, **{key: value}, status=2).message
        assert f'{name} is "{value}"' in message and cure in message
    assert rkdleg(**SMALL, **DRY_DAM, **{key: cure}).resolved("Limiter") == "on"

    # A mere jump ran before there was a limiter, and still does.
    run = rkdleg(**dict(DAM, end="1 s"), **{key: value})
    assert f"the limiter stays off, since {name} is" in run.message
    assert run.resolved("Limiter") == "off"


@pytest.mark.parametrize(
    "key, value", [("form", "published"), ("method", "dg_reference"), ("method", "fv_linear")]
)
def test_setting_that_the_nodal_space_lacks(rkdleg, key, value):
    assert "nodal space" in rkdleg(space="nodal", **{key: value}, status=2).message


@pytest.mark.parametrize("n, levels", [(4, 0), (17, 2)])
def test_a_sphere_with_no_water_is_refused(rkdleg, n, levels):
    run = rkdleg(case="expression", surface=100, bottom=200, n=n, levels=levels, status=2)
    assert "has no water" in run.message and not run.directory.exists()


def test_a_sea_over_relief_that_is_cut_off_gets_a_warning(rkdleg):
    relief = {"Topography/File": "/usr/share/ferret-vis/data/etopo120.cdf"}
    hump = dict(SMALL, case="expression", surface="x > 0.9 ? 100 : 0")
    assert "Set Topography/Floor to none" in rkdleg(relief, **hump).message
    assert rkdleg({**relief, "Topography/Floor": "none"}, **hump).stderr == ""


def test_dry_land_without_the_limiter_is_refused(rkdleg):
    message = rkdleg(**SMALL, **DRY_DAM, limiter="off", status=2).message
    assert "set Discretization/Limiter to on" in message


def test_a_hump_that_breaks_is_cured_by_the_limiter(rkdleg):
    settings = dict(HUMP, surface=HUMP["surface"] + " - 80", n=8, end="4 d")
    still = {"Planet/Rotation rate": 0}
    message = rkdleg(still, **settings, status=1).message
    assert "set Discretization/Limiter to on" in message and "Courant" not in message
    assert rkdleg(still, **settings, limiter="on", flags=["--overwrite"]).summary["time"] == 345600


def test_on_resuming_auto_takes_the_checkpoints_choices(rkdleg):
    resume = dict(end="20 min", flags=["--resume"])
    rkdleg(**DAM, limiter="off")
    run = rkdleg(**{**DAM, **resume})
    assert (run.resolved("Limiter"), run.resolved("Space"), run.stderr) == ("off", "P", "")
    message = rkdleg(**{**DAM, **resume}, limiter="on", status=2).message
    assert 'the checkpoint has "P"' in message

    rkdleg(**SMALL, limiter="on", out="smooth")
    run = rkdleg(**{**SMALL, **resume}, out="smooth")
    assert (run.resolved("Limiter"), run.resolved("Space")) == ("on", "nodal")


def test_a_nodal_run_may_resume_with_the_limiter(rkdleg):
    rkdleg(**SMALL, space="nodal")
    run = rkdleg(n=4, end="20 min", limiter="on", flags=["--resume"])
    assert run.resolved("Integrator") == "ssp_rk3" and run.l2 < 1e-3


def test_the_sea_level_is_the_median_of_the_wet_surface(rkdleg):
    tilted = dict(SMALL, case="expression", surface="100 * z", bottom="z < 0 ? 0 : -1", levels=1)
    assert float(rkdleg(**tilted).resolved("Sea level")) == pytest.approx(50, abs=1)
    changed = rkdleg({"Adaptation/Sea level": 10}, **tilted, flags=["--resume"], status=2)
    assert "Adaptation/Sea level" in changed.message


@pytest.mark.parametrize(
    "name", ["Discretization/Dry depth", "Adaptation/Sea level", "Case/Earthquake/Slip"]
)
def test_a_setting_with_no_effect_is_named(rkdleg, name):
    assert f'{name} is "2", but this run does not use it' in rkdleg({name: 2}, **SMALL).message


@pytest.mark.parametrize(
    "surface, more, courant",
    [
        ("x", {}, 1.75 * 2 / 12),
        ("10 * x", {}, 1.25 / 12),
        ("z > -0.9 ? 0 : -5000", {}, 1.25 / 12),
        ("x", {"Sources/Eastward wind": 1e-6}, 1.25 / 12),
    ],
    ids=["low waves", "high waves", "a dry abyss", "driven"],
)
def test_only_low_waves_on_a_deep_sea_get_longer_steps(rkdleg, surface, more, courant):
    tiny = dict(n=2, end=0, flux="hllc")
    run = rkdleg(more, case="expression", bottom="3000 * z - 1000", surface=surface, **tiny)
    assert float(run.resolved("Courant number")) == pytest.approx(courant, abs=1e-4)
