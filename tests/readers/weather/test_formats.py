import hashlib

import numpy as np
import pytest
from readers.weather.weather_files import at_noon, epw, hour_of_day, load, nsrdb, pvgis, tmy3, with_cells

from ies_cli.case.site import Site
from ies_cli.errors import InputError
from ies_cli.profiles.weather import load_weather

TEMPERATURE, HUMIDITY, PRESSURE, GHI = 6, 8, 9, 13
NOON = 21
"""The line of an EPW file for 12:00 to 13:00 on 1 January."""


@pytest.fixture(scope="module")
def lines():
    return epw(
        "Zürich,-,-,test,0,0.5,0,0,0", temperature=lambda stamps: stamps.hour + 0.5, ghi=at_noon(500), dhi=at_noon(500)
    )


@pytest.mark.parametrize("write", [epw, tmy3, nsrdb])
def test_rows_land_on_the_hour_they_stand_for_in_the_same_units(tmp_path, write):
    weather = load(tmp_path, write(temperature=hour_of_day, ghi=at_noon(500)))
    assert weather.temperature.tolist() == list(range(24)) * 365
    assert weather.ghi[11:14].tolist() == [0, 500, 0]
    assert (weather.pressure[0], weather.humidity[0], weather.wind_speed[0]) == (100_000, 0.5, 4)
    assert weather.notes == []
    assert weather.hashes == {"site.dat": hashlib.sha256((tmp_path / "site.dat").read_bytes()).hexdigest()}


def test_utc_is_shifted_by_the_longitude_with_a_warning(tmp_path):
    weather = load(tmp_path, pvgis(temperature=hour_of_day, ghi=at_noon(500, hour=4)))
    assert (weather.temperature[8], weather.ghi[12]) == (0, 500)
    assert "UTC+8" in weather.notes[0]


def test_utc_is_shifted_to_the_zone_and_sunlight_by_its_offset(tmp_path):
    # Seen at 04:15 UTC, the value stands for 12:45 to 13:45 in Tokyo.
    weather = load(tmp_path, pvgis(offset=0.25, ghi=at_noon(400, hour=4)), "Asia/Tokyo")
    assert weather.ghi[12:15].tolist() == [100, 300, 0]
    assert weather.notes == []


@pytest.mark.parametrize("comment", ["Irradiance Time Offset (h):-0.5", ""])
def test_an_epw_file_from_pvgis_is_in_utc_whatever_its_header_says(tmp_path, comment):
    source = "test" if comment else "ECMWF/ERA"
    weather = load(tmp_path, epw(f"unknown,-,unknown,{source},unknown,30,120,8,0", comment, ghi=at_noon(500, hour=4)))
    assert weather.ghi[12] == 500


def test_nsrdb_in_utc_is_shifted_to_its_own_local_zone(tmp_path):
    # Seen at 06:30 UTC, which is 12:00 in India.
    weather = load(tmp_path, nsrdb("0,5.5", longitude=82.5, ghi=at_noon(400, hour=6)))
    assert weather.ghi[11:13].tolist() == [200, 200]
    assert (weather.place.utc_offset, weather.wind_height) == (5.5, 2)


def test_half_hourly_readings_are_instants(tmp_path):
    # Readings at 12:00 and 12:30 stand for 11:45 to 12:45.
    weather = load(tmp_path, nsrdb(step="30min", minute=0, ghi=at_noon(400)))
    assert weather.ghi[11:14].tolist() == [100, 300, 0]


def test_a_leap_year_in_half_hours_is_averaged(tmp_path):
    weather = load(tmp_path, epw(year=2020, per_hour=2, temperature=lambda stamps: stamps.minute))
    assert weather.temperature.tolist() == [15] * 8784
    assert "no sunlight at all" in weather.notes[0]


def test_a_year_may_begin_in_any_month(tmp_path, lines):
    marked = with_cells(lines, [9], TEMPERATURE, "-5")
    assert load(tmp_path, marked[:8] + marked[5000:] + marked[8:5000]).temperature[:2].tolist() == [-5, 1.5]


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace("\n", ",,\r\r").replace("Zürich", "Zürich, Kloten").encode("cp1252"),
        lambda text: text.replace(",", ";").replace(".", ",").encode("gbk"),
        lambda text: text.replace(",0" * 13, ",0" * 15).encode(),
    ],
    ids=["mark and CRLF", "UTF-16 with tabs", "code page, blank lines, stray commas", "decimal commas", "more fields"],
)
def test_the_way_a_file_was_saved_changes_nothing(tmp_path, lines, save):
    weather = load(tmp_path, save("\n".join(lines)))
    assert (weather.place.latitude, weather.temperature[3], weather.ghi.sum()) == (0.5, 3.5, 500 * 365)


def test_a_windows_path_is_found_and_a_misspelt_one_corrected(tmp_path, lines):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "town.epw").write_bytes("\n".join(lines).encode())
    assert list(load_weather(Site(weather="data\\town.epw"), tmp_path).hashes) == ["data\\town.epw"]
    with pytest.raises(InputError, match="data/twon.epw: not found.*; did you mean town.epw"):
        load_weather(Site(weather="data/twon.epw"), tmp_path)
    with pytest.raises(InputError, match="data: is a folder"):
        load_weather(Site(weather="data"), tmp_path)


def test_missing_values_are_mended_and_reported(tmp_path, lines):
    lines = with_cells(lines, range(10, 16), TEMPERATURE, "99.9")
    lines = with_cells(lines, [9], PRESSURE, "999999")
    lines = with_cells(lines, [9, NOON], GHI, "9999")
    lines = with_cells(lines, [14 + 24], HUMIDITY, "999")
    weather = load(tmp_path, lines)
    assert weather.temperature[:8] == pytest.approx(np.arange(8) + 0.5)
    assert weather.pressure[0] == pytest.approx(101_325, abs=1)
    assert weather.ghi[[0, 12]].tolist() == [0, 500]
    # Air at 5.5 °C with a dew point of 5 °C: 872 of 903 Pa.
    assert weather.humidity[29] == pytest.approx(872 / 903, abs=0.002)
    assert "line 10: air temperature is missing or impossible, for 6 h" in weather.notes[0]
    assert len(weather.notes) == 3


def test_columns_left_out_are_estimated_or_marked_as_lacking(tmp_path):
    weather = load(tmp_path, nsrdb(ghi=at_noon(500), without=("dni", "dhi", "wind", "humidity", "dew")))
    assert weather.dni[12] > 500
    assert weather.dni * weather.sun.cos_zenith + weather.dhi == pytest.approx(weather.ghi)
    assert (weather.wind_speed, weather.humidity) == (None, None)
    assert "no column of wind speed" in weather.lacks["wind_speed"]


def test_daylight_at_the_wrong_time_is_reported(tmp_path, lines):
    assert "3.5 h after the sun" in load(tmp_path, with_cells(lines, [1], 7, "45")).notes[0]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda lines: with_cells(lines, range(30, 37), TEMPERATURE, "99.9"), "line 30: air temperature .* 7 hours"),
        (lambda lines: with_cells(lines, range(30, 8000, 10), TEMPERATURE, ""), "line 30: .* 797 hours in all"),
        (lambda lines: with_cells(lines, [30], TEMPERATURE, "(3.5)"), "line 30: air temperature is .*plain number"),
        (lambda lines: lines[:32] + lines[33:], "line 33: the hour from 00:00 on 2 January is missing"),
        (lambda lines: lines[:33] + lines[32:], "line 34: the hour from 00:00 on 2 January comes again"),
        (lambda lines: lines[:752], "1 February is missing, and the file has 744 of 8760 rows"),
        (lambda lines: [*lines[:99], lines[99][:20]], "line 100: the row ends after"),
        (lambda lines: with_cells(lines[:99], [50], 1, "13"), "line 50: cannot read '2021,13,"),
        (lambda lines: with_cells(lines[:99], [1], 6, "95"), "line 1: the latitude is '95'"),
        (lambda lines: lines[:8], "line 8: no rows of weather"),
        (lambda lines: lines[:7] + lines[8:99], "no DATA PERIODS line"),
        (lambda lines: ["hour,load", "1,2"], "begins with 'hour,load'; .* EPW, TMY3"),
        (lambda lines: b"", "is empty"),
        (lambda lines: b"PK\x03\x04", "is a workbook"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, lines, spoil, message):
    with pytest.raises(InputError, match=f"site.dat.*{message}"):
        load(tmp_path, spoil(lines))


@pytest.mark.parametrize(
    ("name", "temperature", "irradiation"),
    [("shanghai.epw", 17.0, 1471), ("jinan.epw", 14.5, 1608), ("salt-lake-city.epw", 11.9, 1664)],
)
def test_public_files_give_their_known_means(shared, name, temperature, irradiation):
    weather = load_weather(Site(weather=name), shared / "data" / "weather")
    assert (round(weather.temperature.mean(), 1), round(weather.ghi.sum() / 1000)) == (temperature, irradiation)
    assert weather.notes == []


@pytest.mark.parametrize("name", ["salt-lake-city.epw", "pvgis-tmy.csv", "nsrdb-30min.csv"])
def test_the_sun_stands_where_the_makers_of_public_files_had_it(shared, name):
    # With the sun half an hour off, the parts miss the whole by about 20 W/m².
    weather = load_weather(Site(weather=name), shared / "data" / "weather")
    assert np.std(weather.ghi - weather.dni * weather.sun.cos_zenith - weather.dhi) < 5
