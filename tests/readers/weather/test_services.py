"""Open-Meteo, NASA POWER, the German test reference years, and weather in archives."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from readers.weather.weather_files import epw, load

from ies_cli.errors import InputError

HOURS = pd.date_range("2021-01-01", periods=8760, freq="h")


def open_meteo(hours=HOURS, stamp=lambda at: f"{at:%Y-%m-%dT%H:%M}"):
    """Downloaded in summer, so the stamps are two hours ahead of UTC. The sun shines from 12 to 13 standard time."""
    head = ["latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation"]
    head += ["50.0,10.0,200.0,7200,Europe/Berlin,GMT+2", ""]
    head += [
        "time,temperature_2m (°F),wind_speed_10m (km/h),surface_pressure (hPa),"
        "shortwave_radiation (W/m²),direct_radiation (W/m²)"
    ]
    return head + [
        f"{stamp(at)},{32 + 9 * (at.year - 2020)},18,990,{200 * (at.hour == 14)},{50 * (at.hour == 14)}" for at in hours
    ]


def power(clock, sun_at, unit="Wh/m^2", value=200):
    head = ["-BEGIN HEADER-", "NASA/POWER Source Native Resolution Hourly Data"]
    head += [
        f"Dates (month/day/year): 01/01/2021 through 12/31/2021 in {clock}",
        "Location: Latitude  40.0   Longitude -104.0",
    ]
    head += ["Elevation from MERRA-2: Average for 0.5 x 0.625 degree lat/lon region = 1500.5 meters", "Parameter(s):"]
    head += [f"ALLSKY_SFC_SW_DWN  Irradiance ({unit})", "PS  Surface Pressure (kPa)", "-END HEADER-"]
    rows = [f"{at.year},{at.month},{at.day},{at.hour},{value * (at.hour == sun_at)},5,85,3" for at in HOURS]
    return [*head, "YEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M,PS,WS50M", *rows]


def reference_year(place):
    rows = [
        f"{at.month:3}{at.day:3}{at.hour + 1:3}  {at.hour}.0 1002 2.5 80 {50 * (at.hour == 12)} {150 * (at.hour == 12)}"
        for at in HOURS
    ]
    return [*place, "Art des TRY : mittleres Jahr", "", "MM DD HH  t  p WG RF  B  D", "***", *rows]


def shines_at_noon(weather):
    on_the_ground = weather.dni * weather.sun.cos_zenith + weather.dhi
    return weather.ghi == approx(200 * (HOURS.hour == 12)) and on_the_ground == approx(weather.ghi, abs=1)


@pytest.mark.parametrize("stamp", [lambda at: f"{at:%Y-%m-%dT%H:%M}", lambda at: int(at.timestamp()) - 7200])
def test_open_meteo_gives_the_hour_before_each_stamp_at_one_offset(tmp_path, stamp):
    weather = load(tmp_path, open_meteo(stamp=stamp), "Europe/Berlin")
    assert shines_at_noon(weather)
    assert (weather.temperature[9], weather.wind_speed[9], weather.pressure[9]) == approx((5, 5, 99_000))
    assert (weather.place.latitude, weather.place.elevation, weather.dhi[12]) == approx((50, 200, 150))


def test_of_several_years_the_latest_whole_one_is_taken(tmp_path):
    weather = load(tmp_path, open_meteo(pd.date_range("2021-01-01", "2023-03-01", freq="h")), "Europe/Berlin")
    assert np.unique(weather.temperature) == approx(10)
    assert "only that from 1 January 2022 is used" in " ".join(weather.notes)
    with pytest.raises(InputError, match="give a whole year"):
        load(tmp_path, open_meteo(HOURS[:200]))
    with pytest.raises(InputError, match="download hourly weather"):
        load(tmp_path, open_meteo(HOURS[::24]))


@pytest.mark.parametrize("asked", [("UTC", 19), ("LST", 12), ("LST", 12, "MJ/hr", 0.72)])
def test_nasa_power(tmp_path, asked):
    weather = load(tmp_path, power(*asked), "America/Denver")
    assert shines_at_noon(weather)
    assert (weather.pressure[0], weather.wind_height, weather.place.elevation) == (85_000, 50, 1500.5)


@pytest.mark.parametrize(
    ("place", "degrees"),
    [
        (["Lage: 52°30'N <- B.  15°00'O <- L.    81 Meter über NN"], (52.5, 15)),
        # The origin of the grid, and a cell whose place the weather service gives in the name of its file.
        (["Rechtswert : 4000000 Meter", "Hochwert : 2800000 Meter", "Hoehenlage : 81 Meter ueber NN"], (52, 10)),
        (
            ["Rechtswert : 3731500 Meter", "Hochwert : 2677500 Meter", "Hoehenlage : 81 Meter ueber NN"],
            (50.7931, 6.0546),
        ),
    ],
)
def test_german_reference_years(tmp_path, place, degrees):
    weather = load(tmp_path, "\r\n".join(reference_year(place)).encode("latin-1"))
    assert shines_at_noon(weather)
    assert (weather.place.latitude, weather.place.longitude) == approx(degrees, abs=2e-4)
    assert (weather.place.elevation, weather.temperature[5], weather.pressure[0]) == (81, 5, 100_200)


def test_the_epw_file_is_taken_from_an_archive(tmp_path):
    text = "\n".join(epw(temperature=7))
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name in ("town.ddy", "town.epw", "town.stat"):
            archive.writestr(name, text if name.endswith("epw") else "other")
    for content in (buffer.getvalue(), gzip.compress(text.encode())):
        assert load(tmp_path, content).temperature == approx(7)
