"""The clock that a file's source implies, and stamps or sunshine that contradict the zone assumed."""

import netCDF4
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ies_cli.errors import InputError

HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")
JULY = 190 * 24
PVGIS = ["Latitude (decimal degrees):\t40", "Longitude (decimal degrees):\t-75", "Radiation database:\tPVGIS-ERA5", ""]


def wall_clock(zone, step="h"):
    return pd.date_range("2023-01-01", "2024-01-01", freq=step, tz=zone, inclusive="left")


def sunshine(noon, cloudy=False):
    """Around this hour of the stamps."""
    clouds = 1 - 0.6 * cloudy * (HOURS.dayofyear % 3 == 0)
    return (0.8 * np.cos((HOURS.hour + 0.5 - noon) * np.pi / 12) * clouds).to_numpy().clip(min=0).round(4)


@pytest.mark.parametrize(("site", "january", "july"), [("America/New_York", 12, 13), (None, 12, 12)])
def test_pvgis_is_in_utc(read, site, january, july):
    rows = [f"{hour:%Y%m%d:%H}10,{500 * (hour.hour == 17)},3" for hour in HOURS]
    values, notes = read([*PVGIS, "time,P,T2m", *rows], "ratio", column="P", unit="W/kWp", site=site)
    assert (values[24:48].argmax(), values[JULY : JULY + 24].argmax(), values.max()) == (january, july, 0.5)
    assert ("as is usual for PVGIS" if site else "taken as UTC-5, from the longitude") in notes
    assert "solar output" not in notes


@pytest.mark.parametrize(
    ("head", "row"),
    [
        (
            ["PVWatts: Hourly PV Performance Data", "Month,Day,Hour,AC System Output (W)"],
            "{0.month},{0.day},{0.hour},{1}",
        ),
        (["time,GHI,DNI,out (W)"], "{0},1,2,{1}"),
    ],
)
def test_pvwatts_and_weather_keep_standard_time(read, head, row):
    lines, column = head + [row.format(hour, 1000 * (hour.hour == 12)) for hour in HOURS], head[-1].split(",")[-1]
    values, _ = read(lines, column=column, site="America/Denver")
    assert (values[:24].argmax(), values[JULY : JULY + 24].argmax()) == (12, 13)
    values, _ = read(lines, column=column, site="America/Denver", timezone="America/Denver")
    assert values[JULY : JULY + 24].argmax() == 12


def test_local_stamps_beside_those_in_utc_mark_starts(read):
    rows = [f"{at:%F %R},{at.tz_convert('CET'):%F %R},{1 * (at.hour == 11)}" for at in HOURS.tz_localize("UTC")]
    assert read(["time,local_time,kW", *rows])[0][24:48].argmax() == 12


def netcdf(path, units, values, **attributes):
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts(attributes)
        file.createDimension("time", 8760)
        file.createVariable("time", "i4", "time").units = f"hours since 2023-01-01 {units}".strip()
        file["time"][:] = np.arange(8760)
        file.createVariable("load", "f4", "time")[:] = values
    return path.read_bytes()


@pytest.mark.parametrize(
    ("units", "attributes", "hour"),
    [("00:00:00 +08:00", {}, 9), ("00:00:00 UTC", {}, 17), ("", {"Conventions": "CF-1.7"}, 17), ("", {}, 9)],
)
def test_netcdf_has_its_zone_in_its_units(read, tmp_path, units, attributes, hour):
    content = netcdf(tmp_path / "a.nc", units, HOURS.hour == 9, **attributes)
    values, notes = read(content, site="Asia/Shanghai")
    assert values[24:48].argmax() == hour
    assert ("name no zone" in notes) == (not units and not attributes)


def test_the_default_fill_of_netcdf_is_a_gap(read, tmp_path):
    content = netcdf(tmp_path / "a.nc", "", np.ma.masked_where(np.arange(8760) == 50, np.full(8760, 7)))
    with pytest.raises(InputError, match="has a gap: 1 h from 3 Jan 2023 02:00"):
        read(content)
    assert read(content, fill="interpolate")[0] == approx(7)


def test_prices_on_another_zones_clock_are_noticed_and_the_advice_mends_them(read):
    rows = [f"{at:%d-%m-%Y},{at.hour:02} - {(at.hour + 1) % 24:02},{1 + (at.hour == 17)}" for at in wall_clock("CET")]
    _, notes = read(["Date,Hours,FI", *rows], "price", site="Europe/Helsinki")
    assert "but those of Europe/Helsinki do not" in notes
    assert "such as timezone: Europe/Berlin" in notes
    values, notes = read(["Date,Hours,FI", *rows], "price", site="Europe/Helsinki", timezone="Europe/Berlin")
    assert (values.reshape(365, 24)[:, 18] == 2).all()
    assert "do not" not in notes
    assert read(["Date (CET),Hours,FI", *rows], "price", site="Europe/Helsinki")[0] == approx(values)


@pytest.mark.parametrize(
    ("stamps", "site", "keys", "said"),
    [
        (HOURS, "Europe/Berlin", {}, "add timezone: UTC+1 if they keep standard time"),
        (HOURS, "Europe/Berlin", {"timezone": "Europe/Berlin"}, None),
        (HOURS, "Asia/Shanghai", {}, None),
        (wall_clock("Europe/Berlin"), "Europe/Berlin", {}, None),
        (wall_clock("Europe/Berlin"), "Asia/Shanghai", {}, "those of Asia/Shanghai do not"),
        (wall_clock("Europe/Berlin"), "Europe/Berlin", {"timezone": "UTC+1"}, "those of UTC+1 do not"),
        (wall_clock("America/Chicago"), "Europe/Berlin", {}, "skip the hour from 12 Mar 2023 02:00"),
        (wall_clock("Europe/Dublin", "30min").shift(1), "Europe/Dublin", {"stamps": "end"}, None),
    ],
)
def test_changes_of_the_clocks_are_held_against_the_zone(read, stamps, site, keys, said):
    lines = ["time,kW", *(f"{at:%F %R},1" for at in stamps)]
    notes = read(lines, site=site, fill="zero", **keys)[1]
    assert said in notes if said else "add timezone" not in notes


@pytest.mark.parametrize(
    ("noon", "cloudy", "site", "said"),
    [
        (17, False, None, "peaks at 17:00 standard time"),
        (12.5, True, None, None),
        (12.5, True, "Europe/Berlin", "does not peak an hour later in summer"),
    ],
)
def test_sunshine_has_to_peak_near_noon(read, noon, cloudy, site, said):
    lines = ["pv", *map(str, sunshine(noon, cloudy))]
    notes = read(lines, "ratio", site=site)[1]
    assert said in notes if said else not notes
    if site:
        assert "solar output" not in read(lines, "ratio", site=site, timezone="UTC+1")[1]


@pytest.mark.parametrize(
    "stamp",
    [
        "{0:%F} Kl. {0:%H}-{1:%H}",
        "{0:%d.%m.%Y} klo {0:%H.%M}",
        "{0:%d/%m/%Y - %H:%M}",
        "{0:%d.%m.%Y %H:%M} Uhr",
        "{0:%F};{0:%H}-{1:%H}",
    ],
)
def test_prefixes_and_ranges_of_hours(read, stamp):
    hours = pd.date_range("2022-01-01", "2023-12-31 23:00", freq="h")
    rows = [f"{stamp.format(at, at + pd.Timedelta(hours=1))};{(at.year - 2022) * at.hour / 100}" for at in hours]
    values, _ = read(["Dato;" + "Tid;" * (";" in stamp) + "NO1", *rows], "price")
    assert values == approx(HOURS.hour.to_numpy() / 100)


def test_stamps_that_are_not_understood_are_quoted(read):
    lines = ["when,kW", *(f"{hour:%Y-%m-%d} slot {hour.hour},2" for hour in HOURS)]
    with pytest.raises(InputError, match="column when, line 2: the stamp '2023-01-01 slot 0' is not understood"):
        read(lines)
    assert read(lines, stamps="ignore")[0] == approx(2)
