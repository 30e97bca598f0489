"""The filter, the energy that a flow has to give, and the cures that failures propose."""

import json
import re

import numpy as np
import pytest

from physics import PATCH, all_modes
from support import GRAVITY, OMEGA, RADIUS, difference, read_checkpoint
from test_checkpoints import with_header

AREA = 4 * np.pi * RADIUS**2
ROUGH = {
    "Case/Name": "expression",
    "Case/Expression/Eastward wind": "20 * cos(lat) * (z > 0 ? 1 : sin(25 * x) * cos(21 * y))",
    "Time/Integrator": "ssp_rk3",
}
OFF, ON = ({"Discretization/Filter": word} for word in ("off", "on"))


@pytest.mark.parametrize(
    "scheme",
    [
        dict(space="Q"),
        dict(space="gauss"),
        dict(space="gauss", precision="single", ranks=2),
        dict(space="Q", method="dg_reference"),
        dict(method="dg_matrix_free"),
    ],
    ids=str,
)
def test_filter_follows_its_formula(rkdleg, scheme):
    one_step = dict(scheme, n=3, degree=2, end="200 s", every=0)
    before, after = (
        all_modes(rkdleg(ROUGH | settings, **one_step, out=str(len(settings))))
        for settings in (OFF, {})
    )
    momentum = before[:, 1:3].reshape(-1, 2, 3, 3).copy()
    is_highest = np.maximum(*np.indices((3, 3))) == 2
    energy = (momentum**2).sum(axis=(1, 2, 3))
    is_rough = (momentum**2 * is_highest).sum(axis=(1, 2, 3)) > 0.05 * energy
    factor = np.exp(-16 * np.sqrt(energy) / before[:, 0, 0] * 200 / (np.pi * RADIUS / 6))
    momentum *= np.where(is_highest & is_rough[:, None, None, None], factor[:, None, None, None], 1)

    assert 0.2 < is_rough.mean() < 0.8 and factor[is_rough].min() < 0.995
    tolerance = 1e-6 if "precision" in scheme else 1e-12
    assert np.abs(after[:, 1:3] - momentum.reshape(-1, 2, 9)).max() < tolerance * momentum.max()
    assert np.array_equal(after[:, 0], before[:, 0])


def test_filter_is_on_by_itself_in_q_and_gauss_only(rkdleg):
    for space, word in dict(P="off", Q="on", nodal="off", gauss="on").items():
        assert rkdleg(n=1, degree=1, space=space, end=0).resolved("Filter") == word
    assert "has no filter" in rkdleg(ON, method="fv_linear", status=2).message


@pytest.mark.parametrize("space", ["P", "nodal"])
def test_filter_takes_energy_in_the_other_spaces_on_request(rkdleg, space):
    plain, filtered = (
        rkdleg(ROUGH | settings, n=3, degree=2, space=space, end="1 h").table()["kinetic_energy"]
        for settings in ({}, ON)
    )
    assert filtered[-1] < 0.9999 * plain[-1]


def test_resumed_run_keeps_the_checkpoints_filter(rkdleg):
    rkdleg(OFF, n=1, degree=1, space="Q", end=0)
    assert rkdleg(n=1, degree=1, end="1 s", flags=["--resume"]).resolved("Filter") == "off"
    assert rkdleg(ON, n=1, degree=1, end="2 s", flags=["--resume"]).resolved("Filter") == "on"

    # An older checkpoint does not name it.
    path = rkdleg.directory / "output/checkpoint.bin"
    header = read_checkpoint(path)[0]
    del header["parameters"]["Discretization/Filter"]
    path.write_bytes(with_header(path.read_bytes(), 3, json.dumps(header).encode()))
    assert rkdleg(n=1, degree=1, end="3 s", flags=["--resume"]).resolved("Filter") == "off"


@pytest.mark.parametrize("scheme", [dict(space="gauss"), dict(space="Q", method="dg_reference")])
def test_filter_spares_a_held_background(rkdleg, scheme):
    held = ROUGH | PATCH | {"Sources/Hold": "background"}
    start, end = (rkdleg(held, **scheme, n=2, degree=2, end=t, out=t) for t in ("0", "20min"))
    assert difference(start, end) < 1e-12


def test_coarse_jet_survives_with_the_filter_and_is_told_of_it_without(rkdleg):
    jet = dict(case="galewsky", n=3, degree=5, space="gauss", flux="hllc", precision="single")
    assert "set Discretization/Filter to on" in rkdleg(OFF, **jet, end="30 d", status=1).message
    run = rkdleg(**jet, end="30 d", out="filtered")
    assert run.fastest_wind < 100 and not run.stderr


def test_energies_and_angular_momentum_of_a_tilted_rotating_layer(rkdleg):
    wind = {"Case/Name": "expression", "Case/Expression/Eastward wind": "30 * cos(lat)"}
    table = rkdleg(wind, n=6, surface="5000 + 100 * x", bottom="1000 * y", end=0).table()
    assert list(table)[-3:] == ["kinetic_energy", "available_energy", "angular_momentum"]
    kinetic, potential = AREA * 5000 * 30**2 / 3, AREA * GRAVITY * 100**2 / 6
    assert table["kinetic_energy"] == pytest.approx([kinetic], rel=1e-6)
    assert table["available_energy"] == pytest.approx([kinetic + potential], rel=1e-6)
    spin = AREA * 5000 * 2 / 3 * RADIUS * (30 + OMEGA * RADIUS)
    assert table["angular_momentum"] == pytest.approx([spin], rel=1e-6)


def test_available_energy_beside_dry_land(rkdleg):
    """Over b = 1000 z, a sea at the level 1000 (a - 1) has the mean depth 250 a^2."""
    coast = dict(case="expression", n=12, bottom="1000 * z", end=0)
    assert abs(rkdleg(**coast, surface=100).table()["available_energy"][0]) < 1e-12 * AREA

    # A sheet of 160 m comes to rest at a = 0.8. The mean of h (b + h / 2) goes from 160^2 / 2 to
    # 1e6 (a^3 / 6 - a^2 / 4).
    sheet = rkdleg(**coast, surface="1000 * z + 160").table()["available_energy"]
    expected = AREA * GRAVITY * (160**2 / 2 - 1e6 * (0.8**3 / 6 - 0.8**2 / 4))
    assert sheet == pytest.approx([expected], rel=1e-3)


def test_energy_from_nowhere_gets_one_warning_with_its_cause(rkdleg):
    lake = dict(case="lake_at_rest", n=4, degree=2, end="1 d")
    warning = rkdleg(**lake, form="published").message
    assert "available energy has grown" in warning and "Form to balanced" in warning
    assert not rkdleg(**lake).stderr
    assert not rkdleg({"Sources/Eastward wind": 1e-5}, **lake).stderr
    assert "energy" in rkdleg({"Sources/Drag time": "9 d"}, **lake, form="published").message


@pytest.mark.parametrize(
    "settings",
    [
        {"Discretization/Space": "gauss", "Time/Integrator": "rk4_long"},
        {"Discretization/Preset": "fast"},
        {"Discretization/Preset": "paper"},
        {"Discretization/Method": "fv_linear"},
        {"Discretization/Method": "dg_matrix_free", "Time/Courant number": 0.5},
        {"Discretization/Vertex states": "all", "Time/Integrator": "rk4"},
    ],
    ids=str,
)
def test_cure_for_a_layer_that_runs_dry_works(rkdleg, settings):
    layer = settings | {"Case/Expression/Eastward wind": "60 * cos(lat)", "Planet/Rotation rate": 0}
    layer |= {"Case/Name": "expression", "Case/Expression/Surface": 20, "Mesh/Cells per edge": 3}
    advice = rkdleg(layer, end="3 d", status=1).message.split("thin water, ")[1]
    cure = dict(re.findall(r"set (\w+/[\w ]+?) to (\w+)", advice))
    assert cure["Discretization/Limiter"] == "on"
    assert rkdleg(layer | cure, end="3 d", out="cured").summary["status"] == "finished"


@pytest.mark.parametrize("precision", ["double", "single"])
def test_held_sea_stays_at_rest_under_a_relaxation_that_acts_on_land_too(rkdleg, precision):
    held = {"Sources/Hold": "background", "Sources/Relaxation time": "1 d"}
    held["Sources/Equilibrium surface"] = 0
    coast = dict(case="expression", n=3, surface=0, bottom="3000 * z - 1000", end="1 d")
    assert rkdleg(held, **coast, precision=precision).fastest_wind < 2e-3


def test_held_shore_stays_calm_on_a_mesh_that_changes(rkdleg):
    """Water that fell from the hump's top would have 70 m/s."""
    held = {"Sources/Hold": "background", "Viscosity/Wind": 2e7}
    hump = dict(surface="250 * exp(5 * (x - 1))", bottom="3000 * (0.6 * y - 0.8 * z) - 1200")
    mesh = dict(n=3, degree=2, levels=2, indicator="surface_gradient")
    assert rkdleg(held, case="expression", **hump, **mesh, end="12 h").fastest_wind < 10

    held["Viscosity/Surface"] = 2e7
    refusal = rkdleg(held, case="expression", **hump, **mesh, status=2).message
    assert "Sources/Hold" in refusal and "Set Viscosity/Surface to 0" in refusal
    level = hump | dict(surface=0)
    assert rkdleg(held, case="expression", **level, **mesh, end="1 h").fastest_wind < 1e-9
