import numpy as np
import pandas as pd
import pytest

from ies_cli.errors import InputError

BERLIN = "Europe/Berlin"


def stamps(start="2023-01-01", end="2024-01-01", step="h", zone=None):
    return pd.date_range(start, end, freq=step, tz=zone, inclusive="left")


def table(times, values, unit="kW"):
    return pd.DataFrame({unit: values}, index=pd.Index(times, name="time")).to_csv()


def noise(times, seed=0):
    return np.random.default_rng(seed).uniform(10, 20, len(times)).round(3)


def test_clean_files_give_no_warning(read):
    values = noise(stamps())
    for text in (table(stamps(), values), list(map(str, values))):
        result, notes = read(text, site="Asia/Shanghai")
        assert result.tolist() == values.tolist()
        assert not notes


@pytest.mark.parametrize("zone", [BERLIN, "Europe/London", "America/Los_Angeles", "Australia/Sydney"])
@pytest.mark.parametrize("form", ["naive", "naive without a site", "offsets", "utc"])
def test_daylight_saving_keeps_the_total_and_the_clock(read, zone, form):
    times = stamps(zone=zone)
    values = 100 * (times.hour == 12) + noise(times)
    written = times.tz_convert("UTC") if form == "utc" else times if form == "offsets" else times.tz_localize(None)
    result, notes = read(table(written, values), site=None if "without" in form else zone)
    assert np.sort(result).tolist() == np.sort(values).tolist()
    assert (result.reshape(365, 24).argmax(axis=1) == 12).all()
    assert "fills the missing one" in notes


def test_daylight_saving_with_quarter_hours_stamped_at_their_end(read):
    times = stamps(step="15min", zone=BERLIN)
    text = table((times + pd.Timedelta(minutes=15)).tz_localize(None), values := noise(times), "kWh")
    assert read(text, stamps="end")[0].sum() == pytest.approx(values.sum(), rel=1e-12)


def test_days_of_23_and_25_numbered_hours(read):
    times = stamps(zone=BERLIN)
    numbers = pd.Series(1, times).groupby(times.date).cumsum()
    rows = [f"{day},{number},{hour}" for day, number, hour in zip(times.date, numbers, times.hour, strict=True)]
    assert (read(["date,hour,kW", *rows])[0].reshape(365, 24) == np.arange(24)).all()


def test_an_autumn_price_is_not_moved_to_spring(read):
    times = stamps(zone=BERLIN)
    result, _ = read(table(times.tz_localize(None), times.month, "ct/kWh"), "price")
    assert result == pytest.approx(stamps().month / 100)


@pytest.mark.parametrize(("site", "noon"), [(BERLIN, 13), ("America/New_York", 7), ("Asia/Shanghai", 20)])
def test_a_utc_year_wraps_round_on_the_site_clock(read, site, noon):
    times = stamps()
    values = 100 * (times.hour == 12) + noise(times)
    result, _ = read(table(times, values), timezone="UTC", site=site)
    assert result[:24].argmax() == noon
    assert result.sum() == pytest.approx(values.sum(), rel=1e-12)


def test_rows_without_stamps_may_have_a_zone(read):
    assert read([str(int(hour == 12)) for hour in stamps().hour], timezone="UTC", site=BERLIN)[0][:24].argmax() == 13


def test_an_extra_last_row_does_not_move_the_year(read):
    times = stamps("2022-01-01", "2023-01-01 01:00")
    assert (read(table(times, times.year / 1000, "cop"), "ratio")[0] == 2.022).all()


def test_a_zone_half_an_hour_off(read):
    result, _ = read(table(stamps(zone="UTC"), 1.0 * (stamps().hour == 0)), site="Asia/Kolkata")
    assert result[4:8].tolist() == [0, 0.5, 0.5, 0]


def test_zones_are_not_guessed(read):
    with pytest.raises(InputError, match=r"in UTC.*add site.timezone"):
        read(table(stamps(zone="UTC"), 1))
    with pytest.raises(InputError, match="did you mean Europe/Berlin"):
        read(table(stamps(), 1), timezone="Europe/Berln", site="UTC")
    with pytest.raises(InputError, match=r"skip 26 Mar 2023 02:00.*UTC\+1"):
        read(table(stamps(), 1), timezone=BERLIN, site="UTC")


@pytest.mark.parametrize("source", [2017, 2019, 2020, 2021, 2022])
@pytest.mark.parametrize("year", [2023, 2024])
def test_another_year_is_aligned_by_weekday(read, source, year):
    times = stamps(f"{source}-01-01", f"{source + 1}-01-01", "D")
    target = stamps(f"{year}-01-01", f"{year + 1}-01-01", "D")
    result = read(table(times, times.weekday * 1000 + times.dayofyear), year=year)[0][::24]
    assert (result // 1000 != target.weekday).sum() <= 4
    assert (np.abs(result % 1000 - target.dayofyear)[4:-4] <= 4).all()
    assert len(set(result)) == min(len(times), len(target))


def test_sunshine_keeps_its_dates(read):
    times = stamps("2020-01-01", "2021-01-01")
    result, notes = read(table(times, times.day / 100, "pv"), "ratio")
    assert result == pytest.approx(stamps().day / 100)
    assert "left out" in notes


def test_july_to_june(read):
    times = stamps("2022-07-01", "2023-07-01")
    result, notes = read(table(times, times.weekday * 1000 + times.dayofyear))
    assert (result // 1000 == stamps().weekday).all()
    assert (np.abs(result % 1000 - stamps().dayofyear)[:-24] <= 1).all()
    assert "Jul 2022 to Jun 2023" in notes


def test_the_case_year_is_taken_from_a_longer_file(read):
    times = stamps("2022-03-01", "2024-02-01")
    result, notes = read(table(times, times.year))
    assert (result == 2023).all()
    assert "only the year from 1 Jan 2023" in notes


def test_a_typical_year_of_mixed_months(read):
    times = [time.replace(year=2005 + time.month * 5 % 12) for time in stamps()]
    assert read(table(times, values := noise(times)))[0].tolist() == values.tolist()


def test_lengths_without_stamps(read):
    with pytest.raises(InputError, match=r"leap year.*time.year"):
        read(["1"] * 8784)
    with pytest.raises(InputError, match="8759 rows.*8760 at 1 h, 17520 at 30 min, 35040 at 15 min"):
        read(["1"] * 8759)
    result, notes = read([str(day) for day in stamps().day], year=2024)
    assert result[57 * 24 : 61 * 24 : 24].tolist() == [27, 28, 28, 1]
    assert "used twice" in notes


def test_a_leap_year_without_its_29_february(read):
    times = stamps("2024-01-01", "2025-01-01")
    times = times[times.dayofyear != 60]
    assert read(table(times, times.day), year=2024)[0][59 * 24] == 28


@pytest.mark.parametrize("seed", range(6))
def test_resampling_keeps_the_energy(read, seed):
    chance = np.random.default_rng(seed)
    times = stamps(step=str(chance.choice(["20min", "30min", "h", "2h", "D"])))
    step = float(chance.choice([0.25, 0.5, 1, 3, 6]))
    result, _ = read(table(times, values := noise(times, seed), "kWh"), step=step)
    assert result.sum() * step == pytest.approx(values.sum(), rel=1e-12)


def test_a_step_that_changes_within_the_year(read):
    times = stamps(end="2023-12-01").append(stamps("2023-12-01", step="15min"))
    assert read(table(times, np.where(times.month < 12, 4, 1), "kWh"))[0] == pytest.approx(4)


def test_monthly_rows(read):
    months = stamps(step="MS")
    assert read(table(months.strftime("%Y-%m"), months.month, "ct/kWh"), "price")[0] == pytest.approx(
        stamps().month / 100
    )
    result, notes = read(table(months, 24 * months.days_in_month, "kWh"))
    assert result == pytest.approx(1)
    assert "no peaks" in notes


@pytest.mark.parametrize(
    ("fill", "filled"), [("interpolate", [2, 3]), ("previous", [1, 1]), ("zero", [0, 0]), (7.0, [7, 7])]
)
def test_fill(read, fill, filled):
    result, notes = read(["MW", "1", "n/a", "-", *["4"] * 21], days=1, fill=fill)
    assert result[1:3] / 1000 == pytest.approx(filled)
    assert "lines 3-4" in notes


def test_less_than_a_year(read):
    times = stamps("2023-03-01", "2023-03-18")
    text = table(times, times.weekday * 100 + times.hour)
    with pytest.raises(InputError, match=r"covers 17 days.*repeat: true"):
        read(text, fill="zero")
    assert (read(text, repeat=True)[0] == stamps().weekday * 100 + stamps().hour).all()


def test_a_register_is_noticed(read):
    assert "register" in read(table(stamps(), noise(stamps()).cumsum(), "kWh"))[1]


def test_empty_months_at_the_ends_can_be_filled(read):
    is_summer = stamps().month == 7
    assert (read(table(stamps(), np.where(is_summer, 1, np.nan)), fill="zero")[0] == is_summer).all()


def test_days_and_months_swapped_by_a_spreadsheet_are_noticed(read):
    days = [f"{day:%d/%m/%Y}" if day.day > 12 else f"{day:%m/%d/%Y}" for day in stamps(step="D")]
    assert "swapped day and month" in read(table(days, 0.1, "price"), "price")[1]
