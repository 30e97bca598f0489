"""How rkdleg-plot takes the tide or the mean out of a record, and measures the misfit."""

import re

import numpy as np
import pytest

from plot_samples import assert_refused, call, plot, write_coast
from support import DAY

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
HOUR = 3600
RUN = np.arange(0, DAY + 1, 60)


@pytest.fixture(autouse=True)
def sea(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_coast("sea", ["surface", "depth"])


def write(surface, times, *columns, header="time,surface"):
    """The run's surface over a bottom at -50 m, and the record."""
    table = np.column_stack(np.broadcast_arrays(RUN, 0, 0, 0, surface, surface + 50))
    names = "time,probe,lon,lat,surface,depth"
    np.savetxt("sea/probes.csv", table, delimiter=",", header=names, comments="")
    np.savetxt("a.csv", np.column_stack([times, *columns]), delimiter=",", header=header)


def misfit(words="", warning=""):
    status, printed, errors = call(f"sea --observed a.csv {words}")
    assert status == 0 and warning in errors and errors.count("\n") == bool(warning), errors
    found = dict(re.findall(r"(RMS|bias|correlation) ([-+.\de]+)", printed))
    crests = re.search(r"highest: run (\S+) m at (\S+) hours, record (\S+) m at (\S+) h", printed)
    return {"crests": list(map(float, crests.groups())), **{k: float(v) for k, v in found.items()}}


def tide(times):
    """M2, S2, N2, K1, O1 and M4 by their periods in hours, in sizes unlike the equilibrium's."""
    waves = [(12.4206, 0.5), (12, 0.1), (12.6583, 0.15), (23.9345, 0.2), (25.8193, 0.25)]
    waves += [(6.2103, 0.03)]
    return sum(a * np.cos(2 * np.pi * times / (p * HOUR) + k) for k, (p, a) in enumerate(waves))


def tsunami(times):
    late = np.maximum(times - 3 * HOUR, 0)
    return 0.3 * np.sin(late / 400) * np.exp(-late / 15000)


def surge(times):
    return 1.5 * np.exp(-(((times - 14 * HOUR) / (5 * HOUR)) ** 2))


def test_an_outlier_does_not_round_the_runs_crest_away():
    times = np.arange(0, DAY, 600)
    write(0.303 * np.sin(2 * np.pi * RUN / DAY), times, np.where(times < 6000, -4950.5, 0.1))
    assert "highest: run 0.303 m" in call("sea --observed a.csv")[1]


def test_the_misfit_of_two_sines_is_that_of_their_integrals_however_they_are_sampled():
    times = np.union1d(np.arange(-HOUR, 2 * DAY, 600), np.arange(0, 6 * HOUR, 15))
    lag = np.pi / 6
    write(np.sin(2 * np.pi * RUN / DAY), times, 0.25 + 2 * np.sin(2 * np.pi * times / DAY - lag))
    found = misfit()
    assert found["RMS"] == pytest.approx(np.sqrt(0.25**2 + (5 - 4 * np.cos(lag)) / 2), abs=2e-3)
    assert found["bias"] == pytest.approx(-0.25, abs=2e-3)
    assert found["correlation"] == pytest.approx(np.cos(lag), abs=2e-3)
    assert found["crests"] == [1, 6, 2.25, 8]


def test_gaps_and_dry_land_have_no_part_in_the_misfit():
    surface = np.interp(RUN / HOUR, [0, 1.5, 3, 5, 7, 12, 13], [0, 3, 0, 9, 0, 0, -50])
    times = HOUR * np.array([1, 2, 5, 8, 20])
    write(surface, times, [1, 1, np.nan, -1, 7])
    found = misfit()
    assert (found["RMS"], found["bias"], found["crests"]) == (1, 1, [3, 1.5, 1, 1])
    write(0 * RUN - 50, times, times)
    assert "no misfit" in call("sea --observed a.csv")[1]
    assert_refused("sea --observed a.csv --remove mean", "and so no mean")


def test_both_curves_lose_their_mean_over_the_same_times():
    times = np.arange(-3 * DAY, 9 * HOUR, 360)
    write(2 + tide(RUN), times, 4000 + tide(times))
    assert misfit(warning="lies 3998 m above the run")["bias"] == -3998
    assert misfit("--remove mean")["RMS"] == 0


def test_a_tsunami_comes_out_of_a_buoys_tide():
    # As DART samples it: each 15 minutes, and each minute during the event.
    times = np.union1d(np.arange(-2 * DAY, 2.5 * DAY, 900), np.arange(2 * HOUR, 12 * HOUR, 60))
    write(7 + tsunami(RUN), times, 4000 + tide(times) + tsunami(times))
    assert misfit("--remove tide")["RMS"] < 0.003
    (picture,) = plot("sea --observed a.csv --remove tide", "probes")
    axes, shown = picture.figure.axes[0], np.arange(3 * HOUR, 12 * HOUR, 60)
    assert picture.colours_at(shown / HOUR, tsunami(shown), axes).min(axis=-1).max() < 200
    assert axes.get_legend().get_texts()[1].get_text() == "a.csv less the tide"


def test_a_surge_is_not_taken_for_tide_nor_a_seasons_level_for_surge():
    times = np.arange(-200 * DAY, 10 * DAY, 1800)
    sea = np.where(times < -5 * DAY, 1.05, 1) + tide(times) + surge(times)
    # Until 40 days before the run, the record is that of another gauge.
    write(surge(RUN), times, np.where(times < -40 * DAY, 30 - sea, sea))
    assert misfit("--remove tide")["RMS"] < 0.01


def test_a_short_record_gets_a_warning_or_is_refused():
    for times, cause in (RUN, "has 24 hours"), (np.arange(-99, 99) * DAY / 2, "has 0 hours"):
        write(tsunami(RUN), times, tide(times))
        assert_refused("sea --observed a.csv --remove tide", cause)
    times = np.arange(-DAY / 2, 1.5 * DAY + 1, 60)
    write(tsunami(RUN), times, tide(times) + tsunami(times))
    assert misfit("--remove tide", "covers only 48 hours")["RMS"] < 0.01


def test_the_predictions_in_a_file_are_its_tide():
    times, header = RUN[:900] - HOUR, "time,Predicted (cm),Verified (m)"
    write(surge(RUN), times, 100 * tide(times), 0.25 + tide(times) + surge(times), header=header)
    found, offset = misfit("--remove tide"), 0.25 + surge(0)  # The run loses its first value.
    assert [found["RMS"], found["bias"]] == pytest.approx([offset, -offset], abs=1e-3)


def test_a_run_with_a_tide_of_its_own_gets_a_warning():
    times = np.arange(-5 * DAY, 5 * DAY, 900)
    write(tide(RUN), times, tide(times))
    misfit("--remove tide", "If the run has a tide of its own")


def test_an_option_for_records_needs_a_record():
    assert_refused("sea --remove tide", "--remove acts on a record")
