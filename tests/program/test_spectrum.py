"""The format spectrum, on winds whose harmonics are known."""

import shutil

import numpy as np
import pytest

from support import DRY_DAM, RADIUS

PARTS = ("rotational", "divergent")


def spectrum(run, time=0):
    """The two parts, indexed by the degree."""
    table = run.table("spectrum.csv")
    assert list(table) == ["time", "degree", *PARTS]
    rows = table["time"] == time
    assert list(table["degree"][rows]) == list(range(1, rows.sum() + 1))
    return np.array([[0, *table[part][rows]] for part in PARTS])


def assert_only(found, expected, tolerance):
    exact = np.zeros_like(found)
    for (part, degree), energy in expected.items():
        exact[PARTS.index(part), degree] = energy
    assert np.abs(found - exact).sum() < tolerance * exact.sum()


def test_a_tilted_rigid_rotation_has_degree_1(rkdleg):
    run = rkdleg({"Case/Williamson 2/Speed": 30}, n=4, end=0, formats="spectrum")
    assert spectrum(run).shape == (2, 1 + 2 * 4 * 4)
    assert_only(spectrum(run), {("rotational", 1): 30**2 / 3}, 1e-5)


def test_the_rossby_haurwitz_wave_has_the_degrees_1_and_5(rkdleg):
    # psi = R^2 K (cos^4 lat sin lat cos 4 lon - sin lat). The first term's mean square is 64/3465,
    # and a harmonic's energy is l (l + 1) / 2 times its mean square.
    scale = (RADIUS * 7.848e-6) ** 2
    expected = {("rotational", 1): scale / 3, ("rotational", 5): scale * 15 * 64 / 3465}
    assert_only(
        spectrum(rkdleg(case="williamson6", n=8, end=0, formats="spectrum")), expected, 1e-5
    )


@pytest.mark.parametrize("space, highest", [("Q", 2), ("nodal", 100)])
def test_the_parts_are_told_apart_over_a_fine_patch_on_two_ranks(rkdleg, space, highest):
    # The velocity potential is 10 R x y, and the stream function 6 R y z + 9 R x y z. The mean
    # squares of x y and x y z are 1/15 and 1/105.
    settings = {
        "Case/Expression/Eastward wind": "10 * cos(lat) * cos(2*lon) - 6 * sin(lon) * cos(2*lat)"
        " - 4.5 * sin(2*lon) * cos(lat) * (1 - 3*z^2)",
        "Case/Expression/Northward wind": "-10 * z * cos(lat) * sin(2*lon) + 6 * z * cos(lon)"
        " + 9 * z * cos(lat) * cos(2*lon)",
        "Output/Spectrum degree": highest,
    }
    patch = dict(n=5, levels=1, indicator="region", region="x + y + z > 1.4", space=space)
    run = rkdleg(settings, case="expression", **patch, end=0, formats="spectrum", ranks=2)
    expected = {("divergent", 2): 3 * 100 / 15, ("rotational", 2): 3 * 36 / 15}
    if highest > 2:
        expected["rotational", 3] = 6 * 81 / 105
    assert run.summary["cells"] > 150 and spectrum(run).shape == (2, highest + 1)
    assert_only(spectrum(run), expected, 1e-4)


def test_dry_land_counts_as_calm(rkdleg):
    wind = {"Case/Expression/Eastward wind": "30 * cos(lat)"}
    half = dict(case="expression", surface=0, bottom="1000 * x", n=8)
    run = rkdleg(wind, **half, end=0, formats="spectrum")
    assert spectrum(run).sum() == pytest.approx(30**2 / 6, rel=0.03)


def test_a_resumed_flood_drops_later_rows_and_repeats_them_on_other_ranks(rkdleg):
    settings = dict(DRY_DAM, n=2, degree=2, levels=1, indicator="wave", every="30 min")
    settings.update(rounds="10 min", formats="spectrum")
    whole = rkdleg(**settings, end="1 h", out="whole")
    first = rkdleg(**settings, end="30 min")
    shutil.copy(whole.directory / "spectrum.csv", first.directory)
    with open(first.directory / "spectrum.csv", "a") as file:
        file.write("54")
    resumed = rkdleg(**settings, end="1 h", ranks=2, flags=["--resume"])
    assert spectrum(whole, 3600).shape == (2, 1 + 2 * 2 * 3 * 2) and spectrum(whole, 3600).any()
    texts = [(run.directory / "spectrum.csv").read_text() for run in (whole, resumed)]
    assert texts[0] == texts[1]


def test_the_transform_starts_no_threads(rkdleg, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    monkeypatch.setenv("OMP_DISPLAY_AFFINITY", "true")
    monkeypatch.setenv("OMP_AFFINITY_FORMAT", "a team of %N")
    run = rkdleg(n=2, end=0, formats="spectrum")
    assert "a team of 3" not in run.stdout + run.stderr


def test_a_degree_beyond_the_limit_and_a_file_in_the_way_are_refused(rkdleg):
    message = rkdleg({"Output/Spectrum degree": 2048}, formats="spectrum", status=2).message
    assert 'Output/Spectrum degree is "2048"' in message and "2047" in message
    (rkdleg.directory / "output").mkdir(exist_ok=True)
    (rkdleg.directory / "output/spectrum.csv").write_text("mine")
    assert "spectrum.csv is in the way" in rkdleg(formats="spectrum", status=2).message
