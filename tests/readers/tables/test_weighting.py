import numpy as np
import pandas as pd
import pytest

from ies_cli.errors import InputError


def weeks(*firsts, days=7):
    """Each hour holds 100 times its month, plus its weekday."""
    stamps = [stamp for first in firsts for stamp in pd.date_range(first, periods=24 * days, freq="h")]
    return ["time,kW", *(f"{stamp},{stamp.month * 100 + stamp.weekday()}" for stamp in stamps)]


def test_sample_weeks_stand_for_their_seasons_in_equal_shares(read):
    lines = weeks("2023-01-09", "2023-04-10", "2023-07-10", "2023-10-09")
    with pytest.raises(InputError, match="weight: true"):
        read(lines)
    values, notes = read(lines, weight=True)
    days = pd.Series(values[::24], pd.date_range("2023-01-01", "2023-12-31"))
    assert (days % 100 == days.index.weekday).all()
    assert (days[["2023-02-01", "2023-05-01", "2023-08-01", "2023-11-01", "2023-12-25"]] // 100).tolist() == [
        1,
        4,
        7,
        10,
        1,
    ]
    assert sorted(days.value_counts()) == [13] * 27 + [14]
    assert "28 whole day(s) stand for the year, each for 13 to 14 days" in notes


@pytest.mark.parametrize("seed", range(5))
def test_measured_days_keep_their_dates_and_weigh_alike(read, seed):
    random = np.random.default_rng(seed)
    first, count = int(random.integers(0, 60)), int(random.integers(14, 300))
    stamps = pd.date_range("2023-01-01", periods=8760, freq="h")[24 * first : 24 * (first + count)]
    values = read(["time,kW", *(f"{stamp},{stamp.dayofyear}" for stamp in stamps)], weight=True)[0][::24]
    assert values[first : first + count].tolist() == list(range(first + 1, first + count + 1))
    for weekday in range(7):
        assert np.ptp(np.unique(values[weekday::7], return_counts=True)[1]) <= 1


@pytest.mark.parametrize("row", [1, 30, -1])
def test_a_short_gap_still_needs_fill(read, row):
    lines = weeks("2023-01-16")
    lines[row] = lines[row].partition(",")[0] + ",n/a"
    with pytest.raises(InputError, match="a gap: 1 h"):
        read(lines, weight=True)
    assert read(lines, weight=True, fill="previous")[0].min() == 100


def test_a_friday_and_a_saturday_stand_for_working_days_and_weekends(read):
    assert read(weeks("2023-01-20", days=2), weight=True)[0][: 8 * 24 : 24].tolist() == [105, *[104] * 5, 105, 105]
