"""The named parts of Formulas/Define."""

import pytest

from physics import OCEAN, tracers
from support import difference


def test_they_give_the_run_of_the_formulas_written_out(rkdleg):
    speed, bump = "sqrt(u^2 + v^2)", "exp(3 * (x * cos(t / 1e4) + z - 1))"

    def run(speed, bump, more, out):
        formulas = {
            "Case/Expression/Surface": f"10 * {bump}",
            "Sources/Depth": f"1e-4 * {bump}",
            "Sources/Eastward wind": f"1e-5 * {bump} - 1e-4 * {speed} * u",
            "Sources/Northward wind": f"-1e-4 * {speed} * v",
            **tracers(sources=f"1e-4 * ({speed} - dye)", dye=bump),
        }
        return rkdleg(OCEAN | formulas | more, n=2, end="6 h", out=out)

    parts = {"Formulas/Define": f"two = 2; speed = sqrt(u^two + v^two); bump = {bump};"}
    assert difference(run(speed, bump, {}, "plain"), run("speed", "bump", parts, "named")) < 1e-12


def test_a_long_chain_is_not_written_out(rkdleg):
    chain = "; ".join(f"a{k + 1} = (a{k} + a{k} * (h > 0)) / 2 + 1" for k in range(60))
    settings = {"Formulas/Define": f"a0 = h - 4000; {chain}", **tracers(sources="a60", total=0)}
    run = rkdleg(OCEAN | settings, n=1, end="1 s")
    assert run.summary["range"]["total"] == pytest.approx([60, 60])


def test_the_steps_find_a_switch_within_one(rkdleg):
    settings = {"Formulas/Define": "is_on = 5000 < t < 5010", **tracers(sources="is_on", total=0)}
    run = rkdleg(OCEAN | settings, n=1, end="1 d")
    assert run.summary["range"]["total"] == pytest.approx([10, 10])


def test_a_resumed_run_notices_another_ground(rkdleg):
    hilly = OCEAN | {"Case/Expression/Bottom": "hill - 4000"}
    rkdleg(hilly | {"Formulas/Define": "hill = 10 * x"}, n=1, end="1 h")
    run = rkdleg(hilly | {"Formulas/Define": "hill = 20 * x"}, n=1, end="2 h", flags=["--resume"])
    assert 'the definition of hill was "10 * x"' in run.stderr


@pytest.mark.parametrize(
    "definitions, words",
    [
        ("a = a + 1", "the definition of a uses itself"),
        ("a = c; c = a", "the definition of a uses c, which comes after it"),
        ("a = 1; c = 2 * (a", "the definition of c does not parse. A bracket is never closed"),
        ("a = 1; c = d", 'the definition of c does not parse. The name "d" is not known'),
        ("a = h", "as a part of Case/Expression/Surface, does not parse"),
        ("a = 1; R = 2", '"R" has a meaning in formulas'),
        ("a = 1; exp = 2", '"exp" has a meaning in formulas'),
        ("a = 1; dye = 2", '"dye" has a meaning in formulas'),
        ("a = 1; a = 2", 'the name "a" twice'),
        ("a = 1; 2 * x", '"2 * x" is not understood'),
        ("a = 1, c = 2", "semicolons"),
    ],
)
def test_a_bad_one_is_refused(rkdleg, definitions, words):
    settings = {"Formulas/Define": definitions, "Case/Expression/Surface": "a", **tracers(dye=1)}
    assert words in rkdleg(OCEAN | settings, status=2).message
