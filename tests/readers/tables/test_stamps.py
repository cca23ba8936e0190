import numpy as np
import pandas as pd
import pytest

from ies_cli.errors import InputError

HOUR = pd.Timedelta(hours=1)
HOURS = pd.date_range("2023-01-01", periods=14 * 24, freq="h")
LOAD = np.random.default_rng(0).uniform(10, 99, len(HOURS)).round(2)

SPELLINGS = {
    "iso": ("time", lambda t: t.isoformat()),
    "fractions": ("time", lambda t: f"{t:%Y-%m-%d %H:%M:%S}.000"),
    "offset": ("time", lambda t: f"{t - HOUR:%Y-%m-%dT%H:%M}Z"),
    "utc in the header": ("utc_timestamp", lambda t: t - HOUR),
    "local beside utc": ("time,local_time", lambda t: f"{t - HOUR},{t}"),
    "utc in a word": ("HourUTC", lambda t: t - HOUR),
    "hour of the year": ("date,hour", lambda t: f"{t.date()},{t.dayofyear * 24 + t.hour - 23}"),
    "zone name": ("time", lambda t: f"{t} CET"),
    "german": ("Zeit", lambda t: f"{t:%d.%m.%Y %H:%M}"),
    "short year": ("time", lambda t: f"{t:%d/%m/%y %H:%M}"),
    "us": ("time", lambda t: f"{t.month}/{t.day}/{t.year} {t:%I:%M %p}"),
    "month name": ("time", lambda t: f"{t:%d-%b-%y %H:%M}"),
    "weekday": ("time", lambda t: f'"{t:%a, %B %d, %Y %H:%M}"'),
    "chinese": ("时间", lambda t: f"{t.year}年{t.month}月{t.day}日 {t.hour}:00"),
    "compact": ("time", lambda t: f"{t:%Y%m%d:%H%M}"),
    "digits": ("MESS_DATUM", lambda t: f"{t:%Y%m%d%H}"),
    "serial": ("date", lambda t: f"{t.timestamp() / 86400 + 25569:.5f}"),
    "epoch": ("when", lambda t: int((t - HOUR).timestamp())),
    "epoch in ms": ("timestamp", lambda t: int((t - HOUR).timestamp()) * 1000),
    "midnight without a time": ("time", lambda t: f"{t}".removesuffix(" 00:00:00")),
    "jitter": ("time", lambda t: t + pd.Timedelta(seconds=t.hour % 3 - 1)),
    "mid-interval": ("time", lambda t: t + HOUR / 2),
    "range": ("time", lambda t: f"{t:%d.%m.%Y %H:%M} - {t + HOUR:%d.%m.%Y %H:%M}"),
    "range of times": ("date,time", lambda t: f"{t:%Y-%m-%d},{t:%H:%M}-{t + HOUR:%H:%M}"),
    "end and start": ("end,start", lambda t: f"{t + HOUR},{t}"),
    "end in the header": ("Interval End", lambda t: t + HOUR),
    "ending at midnight": ("time", lambda t: t + HOUR),
    "ending at :59": ("time", lambda t: t + pd.Timedelta(minutes=59)),
    "energyplus": ("Date/Time", lambda t: f" {t:%m/%d}  {t.hour + 1:02}:00:00"),
    "date and time": ("date,time", lambda t: f"{t:%m/%d/%Y,%H:%M}"),
    "hours from 0": ("date,hour", lambda t: f"{t:%Y-%m-%d},{t.hour}"),
    "hours from 1": ("date,HE", lambda t: f"{t:%Y%m%d},{t.hour + 1}"),
    "military": ("date,time", lambda t: f"{t:%Y-%m-%d,%H%M}"),
    "date only": ("date", lambda t: f"{t:%Y-%m-%d}"),
    "date on its first row": ("date,time", lambda t: f"{'' if t.hour else t.date()},{t:%H:%M}"),
    "parts": ("Year,Month,Day,Hour,Minute", lambda t: f"{t.year},{t.month},{t.day},{t.hour},0"),
    "parts without a year": ("month,day,hour", lambda t: f"{t:%b},{t.day},{t.hour + 1}"),
}


def table(spelling, count=None):
    header, spell = SPELLINGS[spelling]
    return [f"{header},kW", *(f"{spell(stamp)},{value}" for stamp, value in zip(HOURS, LOAD, strict=True))][:count]


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("newest_first", [False, True])
def test_spellings(read, spelling, newest_first):
    header, *rows = table(spelling)
    if newest_first and spelling in ("date only", "hour of the year", "date on its first row"):
        with pytest.raises(InputError):
            read([header, *rows[::-1]], repeat=True)
        return
    values, _ = read([header, *(rows[::-1] if newest_first else rows)], repeat=True, site="Europe/Berlin")
    assert values[: len(LOAD)] == pytest.approx(LOAD)


def test_day_against_month_is_asked_for(read):
    lines = table("us", 1 + 7 * 24)
    with pytest.raises(InputError, match="line 26: 1/2/2023 may be read day first or month first; add date_order"):
        read(lines, repeat=True)
    assert read(lines, repeat=True, date_order="mdy")[0][:168] == pytest.approx(LOAD[:168])


def test_design_days_are_left_out(read):
    header, *rows = table("energyplus")
    sizing = [f" 01/{day}  {hour:02}:00:00,9999" for day in (13, 10) for hour in range(1, 25)]
    values, notes = read([header, *sizing, *rows], repeat=True)
    assert values[: len(LOAD)] == pytest.approx(LOAD)
    assert "design days on lines 2-49" in notes


@pytest.mark.parametrize("count", [24, 48, 96])
@pytest.mark.parametrize("ending", [0, 1])
def test_one_row_a_day(read, count, ending):
    minutes = (np.arange(count) + ending) * 1440 // count
    header = "date,unit," + ",".join(f"{minute // 60}:{minute % 60:02}" for minute in minutes) + ",total"
    days = np.repeat(LOAD, count // 24).reshape(-1, count) * 24 / count
    rows = [f"2023-01-{index + 1:02},kWh,{','.join(map(str, day))},{day.sum()}" for index, day in enumerate(days)]
    assert read([header, *rows], repeat=True)[0][: len(LOAD)] == pytest.approx(LOAD)


def test_half_hourly_settlement_periods(read):
    rows = [f"2023-01-{1 + index // 48:02},{1 + index % 48},{value}" for index, value in enumerate(LOAD)]
    assert read(["date,period,kW", *rows], step=0.5, repeat=True)[0][: len(LOAD)] == pytest.approx(LOAD)


def test_copied_rows_are_dropped_and_clashing_rows_refused(read):
    lines = table("iso")
    values, notes = read(lines + lines[3:6], repeat=True)
    assert values[: len(LOAD)] == pytest.approx(LOAD)
    assert "left out 3 row" in notes
    with pytest.raises(InputError, match="lines 3 and 338 give different values for 1 Jan 2023 01:00"):
        read([*lines, "2023-01-01T01:00:00,1"], repeat=True)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2023-02-30T05:00:00,1", "line 7: 2023-02-30 is not a date"),
        ("2023-01-01T25:00:00,1", "line 7: 25:00:00 is not a time"),
        ("soon,1", "line 7: 'soon' is not a date"),
        ("2023-01-01T05:20:00,1", "lines 7 and 8 overlap"),
        ("", r"gap: 1 h from 1 Jan 2023 05:00 \(no row after line 6\)"),
    ],
)
def test_a_bad_stamp_is_named(read, row, message):
    lines = table("iso")
    lines[6] = row
    with pytest.raises(InputError, match=message):
        read(lines, repeat=True)


def test_given_days_follow_the_file_and_not_the_dates(read):
    header, *rows = table("iso", 49)
    assert read([header, *rows[24:], *rows[:24]], days=2)[0] == pytest.approx(np.roll(LOAD[:48], 24))
    with pytest.raises(InputError, match="48 rows of 1 h, but the 1 days"):
        read([header, *rows], days=1)


def test_a_column_of_hours_tells_two_days_from_half_hours(read):
    with pytest.raises(InputError, match="48 rows.*24 at 1 h"):
        read(["hour,kW", *(f"{index % 24},1" for index in range(48))], days=1)
    assert "step_minutes: 30" in read(["kW", *["1"] * 48], days=1)[1]


def test_a_zone_announced_above_the_header(read):
    rows = [f"{stamp - HOUR},{value}" for stamp, value in zip(HOURS, LOAD, strict=True)]
    values, _ = read(["# Time zone: UTC", "time,kW", *rows], repeat=True, site="Europe/Berlin")
    assert values[: len(LOAD)] == pytest.approx(LOAD)


def test_a_load_as_large_as_a_serial_date_stays_a_load(read):
    values = 30000 + np.random.default_rng(0).integers(9000, size=24)
    assert read(["real-time load", *map(str, values)], days=1)[0].tolist() == values.tolist()


def test_an_empty_first_value_is_a_gap_even_with_repeat(read):
    lines = table("iso")
    lines[1] = "2023-01-01T00:00:00,"
    with pytest.raises(InputError, match=r"gap.*line 2"):
        read(lines, repeat=True)
