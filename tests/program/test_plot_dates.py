"""How rkdleg-plot reads records with dates, as their agencies serve them and people save them."""

import gzip
import random
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest

from plot_samples import assert_refused, call, plot, write_coast, write_probes
from rkdleg_plot.dates import parse_zone
from rkdleg_plot.observations import read_observations
from rkdleg_plot.run import PlotError
from support import DAY

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
NEW_YORK = "America/New_York"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def sea():
    write_coast("sea", ["surface", "depth"])
    write_probes("sea", [-4000], np.arange(0, DAY + 1, 600))


def read(content, zone=None, unit=None):
    Path("a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_observations(Path("a.csv"), "surface", "m", zone and parse_zone(zone), unit)


def utc(*parts):
    return datetime(*parts, tzinfo=timezone.utc).timestamp()


# Each has 0.3048 m at 23:30 UTC on 27 February 2010, then a gap, and -1.524 m an hour later.
DART = """#YY  MM DD hh mm ss T   HEIGHT
#yr  mo dy hr mn  s -        m
2010 02 28 00 30 00 1   -1.524
2010 02 28 00 00 00 1 9999.000
2010 02 27 23 30 00 1    .3048
"""
WEB = """"Date","Time (GMT)","Predicted (ft)","Preliminary (ft)","Verified (ft)"
"2010/02/27","23:30","7","8","1"
"2010/02/28","00:00","7","-","-"
"2010/02/28","00:30","7","-5","-"
"""
API = """Date Time, Water Level, Sigma, O or I (for verified), F, R, L, Quality\x20
2010-02-27 23:30,0.3048,0.003,0,0,0,0,v
2010-02-28 00:00,,,,,,,
2010-02-28 00:30,-1.524,0.003,1,0,0,0,p
"""


def table(header, *dates, separator=","):
    rows = [separator.join(row) for row in zip(dates, ["0.3048", "NaN", "-1.524"])]
    return "\n".join([header, *rows])


SERVED = {
    "DART": DART,
    "DART compressed": gzip.compress(DART.encode()),
    "DART with MM": DART.replace("9999.000", "MM"),
    "DART without comments": DART.replace("#YY", "YYYY").replace("#", ""),
    "DART from a sheet": "\n".join(
        ";".join(line.replace(" 0", " ").replace(".", ",").split()) for line in DART.split("\n")
    ),
    "DART in feet": DART.replace(" m\n", " ft\n").replace("-1.524", "-5").replace(".3048", "1"),
    "web": WEB,
    "web in UTF-16": WEB.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Z": table("time,eta", "2010-02-27T23:30:00Z", "20100228T0000Z", "2010-02-28 00:30:00.000 UTC"),
    "offsets": table("", "2010-02-28T05:00+05:30", "2010-02-27 19:00-05", "2010-02-27 14:30 -1000"),
    "zone above": table("Date (UTC+1),level", "28.02.10 0:30", "28.02.10 1:00", "28.02.10 1:30"),
    "zone's name": table(
        "when (Asia/Tokyo),a", "28-Feb-10 8:30", "28 February 2010 9:00", '"Feb 28, 2010 9:30"'
    ),
    "zone beside": table(
        "date,time,tz,a", "2010-02-27,23:30,Z", "2010-02-27,24:00,Z", "2010-02-28,1:30,+01:00"
    ),
    "zone below": table("date,a\nUTC,m", "2/27/2010 11:30 PM", "2/28/2010", "2/28/2010 12:30 AM"),
    "blanks": table(
        "time_utc a", "2010-02-27 23:30", "2010-02-28 00:00", "2010-02-28 00:30", separator=" "
    ),
}


@pytest.mark.parametrize("content", SERVED.values(), ids=SERVED)
def test_records_are_read_as_they_are_served(content):
    seen = read(content, zone="+3")  # The file's own zone counts first.
    assert list(seen.times - utc(2010, 2, 27, 23, 30)) == [0, 1800, 3600] and not seen.warnings
    np.testing.assert_allclose(seen.values, [0.3048, np.nan, -1.524])


def test_what_the_api_does_not_state_is_assumed_with_a_warning_or_else_told():
    seen = read(API)
    assert (seen.times[0], seen.values[0]) == (utc(2010, 2, 27, 23, 30), 0.3048)
    assert "taken as metres" in seen.warnings[0] and "taken as UTC" in seen.warnings[1]
    seen = read(API, "-10", "ft")
    assert (seen.times[0], seen.values[0]) == (utc(2010, 2, 28, 9, 30), 0.3048**2)
    assert not seen.warnings


def test_of_darts_rows_for_one_time_the_finest_with_a_value_counts():
    rows = ["00 00 1 9999.000", "00 00 2 5.1", "01 00 3 5.2", "01 00 2 7", "01 15 3 5.3"]
    rows += ["15 00 1 5.4", "15 00 2 9999.000"]
    for ordered in rows, rows[::-1]:
        seen = read(DART[: DART.index("2010")] + "".join(f"2010 02 27 06 {r}\n" for r in ordered))
        assert list(seen.times - utc(2010, 2, 27, 6)) == [0, 60, 75, 900]
        assert list(seen.values) == [5.1, 5.2, 5.3, 5.4] and not seen.warnings


@pytest.mark.parametrize(
    "heading, dates, month, day",
    [
        ("date", "03/04/2020 12:00|13/04/2020 12:00", 4, 3),
        ("date", "03/04/2020 12:00|03/13/2020 12:00", 3, 4),
        ("date", "03/04/2020 12:00|03/04/2020 23:00|04/04/2020 01:00", 4, 3),
        ("date", "03/04/2020 12:00|03/04/2020 23:00|03/05/2020 01:00", 3, 4),
        ("date (dd/mm/yyyy)", "03/04/2020 12:00", 4, 3),
        ("date (mm/dd/yyyy)", "03/04/2020 12:00", 3, 4),
        ("date (yy/mm/dd)", "20/03/04 12:00", 3, 4),
    ],
)
def test_the_record_or_its_heading_settles_the_order_of_day_and_month(heading, dates, month, day):
    seen = read(table(f"{heading},surface", *dates.split("|")))
    assert seen.times[0] == utc(2020, month, day, 12)


def test_summer_time_counts_unless_the_file_says_standard_time():
    # New York went from UTC-4 to UTC-5 at 06:00 UTC on 3 November 2024.
    rows = "\n2024/11/03,00:30,1\n2024/11/03,01:30,2\n2024/11/03,02:30,3"
    for label, hours in ("LST", [5.5, 6.5, 7.5]), ("LST/LDT", [4.5, 7.5]):
        seen = read(f"Date,Time ({label}),Verified (m){rows}", NEW_YORK)
        assert list((seen.times[~np.isnan(seen.values)] - utc(2024, 11, 3)) / 3600) == hours
    assert 'line 3: "2024/11/03 01:30" is in an hour that the clock shows twice' in seen.warnings[0]
    seen = read("2024-11-03 01:30 EDT,1\n2024-11-03 01:30 EST,2", NEW_YORK)
    assert list((seen.times - utc(2024, 11, 3)) / 3600) == [5.5, 6.5]


def test_a_row_that_is_cut_short_is_left_out():
    rows = "".join(f"2010 02 27 23 0{k} 00 2 5000.42{k}\n" for k in range(5))
    seen = read("".join(DART.splitlines(keepends=True)[:2]) + rows[:-7])
    assert seen.values.size == 4 and "seems to be cut short" in seen.warnings[0]


def test_seconds_that_a_spreadsheet_has_cut_off_get_a_warning():
    seen = read("time,surface\n2/27/2010 6:34,1\n2/27/2010 6:34,2\n", "UTC")
    assert 'line 3: "2/27/2010 6:34,2" repeats a time' in seen.warnings[0]


def test_elapsed_times_count_before_dates():
    seen = read("date,time (min),surface\n2010-02-27,10,1\n2010-02-27,20,2\n")
    assert list(seen.times) == [600, 1200] and "dates are not used" in seen.warnings[0]


@pytest.mark.parametrize("formats", ["none", "latlon"])
def test_dates_count_from_the_start_date_of_a_real_run(rkdleg, formats):
    settings = {"Time/Start date": "2020-5-4T02:10+02", "Output/Probes": "0, 0"}
    rkdleg(settings, out="run", n=2, end="1 h", formats=formats)
    pictures = []
    for first, second in ("900", "1800.5"), ("2020-05-04T00:25Z", "2020-05-04T00:40:00.5Z"):
        Path("a.csv").write_text(f"time,surface\n{first},2900\n{second},3000\n")
        (picture,) = plot("run --observed a.csv", "probes")
        pictures.append(Path("run/probes.png").read_bytes())
    assert pictures[0] == pictures[1]


def test_a_run_without_a_date_is_given_one(sea):
    Path("a.csv").write_text(WEB.replace("GMT", "LST"))
    assert_refused("sea --observed a.csv --zone -5", 'Time/Start date is "auto"')
    with open("sea/parameters.prm", "a") as file:
        file.write("  set Start date = 2000-01-01 # default: auto\n")
    assert_refused("sea --observed a.csv --zone -5", "without a Time/Start date begins on 2000")
    (picture,) = plot("sea --observed a.csv --zone -5 --start 2010-02-28T01:30", "probes")
    red, _, blue = picture.colours_at([3, 4], [0.3048, -1.524], picture.figure.axes[0]).T
    assert (red - blue > 100).all()


@pytest.mark.parametrize(
    "content, words, cause",
    [
        (WEB, "", "from 2010-02-27 23:30 to 2010-02-28 00:30 UTC, but none within the run, from"),
        ("03/04/2020 1:00,1\n03/04/2020 2:00,1", "", '"03/04/2020 1:00" may be 3 Apr or 4 Mar'),
        ("01/02/2020,1\n01/03/2020,1\n01/04/2020,1", "", "may be 1 Feb or 2 Jan"),
        ("13/04/2020,1\n04/14/2020,1", "", 'line 2: "04/14/2020" is no day of the calendar'),
        ("2010-02-29,1", "", "is no day of the calendar"),
        ("2010-02-27 24:01,1", "", "no such time of day"),
        ("2010-02-27 13:00 PM,1", "", "no such time of day"),
        ("date time,surface\n40236.27,1", "", '"40236.27" is not a date'),
        ("date,time,surface\n2010-02-27,34:15.0,1", "", '"2010-02-27 34:15.0" is not a date'),
        (WEB.replace('"00:30"', ""), "", 'line 4: "2010/02/28 ?" is not a date'),
        ("gmt,local,surface\n2010-02-27,2010-02-26,1", "", "several columns of times"),
        (WEB.replace("GMT", "LST/LDT"), "", 'line 1: "Date Time (LST/LDT)" is a local time'),
        ("local_time,surface\n2010-02-27 6:00,1", "", "is a local time"),
        ("2010-02-27 6:00 HST,1", "", '"2010-02-27 6:00 HST" is a local time'),
        ("2024-11-02 6:00 EDT,1\n2024-11-04 6:00 EST,1", "--zone -5", "line 2"),
        ("2024-07-01 6:00 EST,1", f"--zone {NEW_YORK}", "is no EST time in America/New_York"),
        ("2024-03-10 2:30,1", f"--zone {NEW_YORK}", "is no clock time in America/New_York"),
        (WEB, "--zone Mars/Olympus", '--zone is "Mars/Olympus"'),
        (WEB, "--unit yd", '--unit is "yd"'),
        (WEB, "--start 03/04/2020", '--start is "03/04/2020"'),
    ],
)
def test_wrong_records(sea, content, words, cause):
    Path("a.csv").write_text(content)
    assert_refused(f"sea --observed a.csv --start 2020-01-01 {words}", cause)


def test_a_download_that_broke_off_is_refused():
    with pytest.raises(PlotError, match="damaged gzip file"):
        read(SERVED["DART compressed"][:-20])


def test_released_short_options_keep_their_meaning(sea):
    assert_refused("sea --re -10:10", "--region is")
    assert "spectrum" in call("sea --s")[2]


def test_any_moments_come_back_from_any_spelling_or_are_refused_as_ambiguous():
    draw, n_read = random.Random(1), 0
    days = ["%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y", "%Y%m%d"]
    for _ in range(300):
        zone = timezone(timedelta(minutes=30 * draw.randint(-24, 28)))
        step = draw.choice([15, 360, 3600, 86400, 31 * 86400])
        times = draw.randrange(2 * 10**9) + step * np.arange(draw.randint(1, 30))
        between, day = draw.choice([",", ";", "\t", " "]), draw.choice(days)
        joint = draw.choice([" ", between])
        clock = draw.choice(["%H:%M:%S", "%I:%M:%S %p", "%H:%M:%S.%f"]) + "%z"
        mark = draw.choice("." if between == "," else ".,")
        rows = [
            f"{datetime.fromtimestamp(time, zone):{day}{joint}{clock}}{between}{-k}{mark}25"
            for k, time in enumerate(times.tolist())
        ]
        names = ["date", "time", "level (m)"] if joint != " " else ["time", "level (m)"]
        text = "\n".join([between.join(names)] * draw.randint(0, 1) + rows[:: draw.choice([1, -1])])
        try:
            seen = read(text)
        except PlotError as error:
            assert day in days[2:5] and "no other row settles it" in str(error), text
            continue
        assert list(seen.times) == list(times), text
        assert list(np.abs(seen.values)) == [k + 0.25 for k in range(times.size)], text
        n_read += 1
    assert n_read > 250


def test_a_damaged_record_is_read_in_order_or_refused_in_one_line():
    draw = random.Random(2)
    texts = [text for text in (API, *SERVED.values()) if isinstance(text, str)]
    for _ in range(1000):
        text = draw.choice(texts)
        for _ in range(draw.randint(1, 3)):
            at, other = draw.randrange(len(text)), draw.choice(texts)
            piece = other[draw.randrange(len(other)) :][: draw.randrange(6)]
            text = text[:at] + piece + text[at + draw.choice([0, 1, 2, 30]) :]
        try:
            seen = read(text, draw.choice([None, NEW_YORK]))
            assert (np.diff(seen.times) >= 0).all() and np.isfinite(seen.values).any(), text
        except PlotError as error:
            assert str(error).startswith("a.csv") and "\n" not in str(error), text
