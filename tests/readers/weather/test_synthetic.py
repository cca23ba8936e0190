from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.weather import PvSeries
from ies_cli.case.site import Site
from ies_cli.errors import InputError
from ies_cli.profiles.weather import load_weather, weather_series

MONTH = pd.date_range("2023", periods=8760, freq="h").month
NORMALS = {
    "latitude": 31,
    "longitude": 120,
    "temperature": [4, 6, 10, 16, 21, 25, 29, 28, 24, 19, 13, 7],
    "irradiation": [2.4, 2.9, 3.6, 4.4, 4.8, 4.3, 5.3, 5.0, 4.1, 3.4, 2.7, 2.3],
    "wind_speed": 3,
}


def draw(timezone="Asia/Shanghai", **keys):
    return load_weather(Site(weather=NORMALS | keys, timezone=timezone), Path())


def monthly(values):
    return pd.Series(values).groupby(MONTH).mean().tolist()


@pytest.fixture(scope="module")
def weather():
    return draw()


def test_monthly_means_are_kept(weather):
    assert monthly(weather.temperature) == pytest.approx(NORMALS["temperature"])
    assert monthly(weather.ghi * 24 / 1000) == pytest.approx(NORMALS["irradiation"])
    assert monthly(weather.humidity) == pytest.approx([0.7] * 12)
    assert monthly(weather.wind_speed) == pytest.approx([3] * 12)


def test_it_says_that_it_is_synthetic(weather):
    assert ["synthetic" in note for note in weather.notes] == [True]


def test_the_seed_decides_the_year(weather):
    assert np.array_equal(draw().ghi, weather.ghi)
    assert not np.allclose(draw(seed=1).ghi, weather.ghi)


def test_days_differ_and_afternoons_are_warm_and_dry(weather):
    temperature, sunlight = weather.temperature.reshape(365, 24), weather.ghi.reshape(365, 24).sum(axis=1)
    assert (temperature.mean(axis=0).argmin(), temperature.mean(axis=0).argmax()) == (5, 14)
    assert weather.humidity.reshape(365, 24).mean(axis=0).argmin() == 14
    assert np.ptp(temperature, axis=1).mean() == pytest.approx(8, abs=0.5)
    assert 1.5 < np.diff(temperature.mean(axis=1)).std() < 3.5
    assert abs(np.diff(weather.temperature)).max() < 3
    assert sunlight[:31].max() > 3 * sunlight[:31].min()
    # That of a Rayleigh distribution.
    assert weather.wind_speed.std() / 3 == pytest.approx(0.52, abs=0.05)


def test_sunlight_obeys_the_sun(weather):
    assert (weather.ghi <= weather.sun.extraterrestrial * weather.sun.cos_zenith).all()
    assert weather.dni * weather.sun.cos_zenith + weather.dhi == pytest.approx(weather.ghi)


@pytest.mark.parametrize(
    ("latitude", "irradiation"),
    [
        (78, [0, 0, 0.6, 2.7, 4.8, 5.2, 4.3, 2.6, 1.0, 0.1, 0, 0]),
        (-23, [9.6, 8.9, 7.9, 6.6, 5.4, 4.9, 5.2, 6.2, 7.6, 8.8, 9.6, 9.9]),
    ],
    ids=["polar night", "high desert"],
)
def test_extreme_climates_keep_their_means(latitude, irradiation):
    weather = draw(latitude=latitude, irradiation=irradiation)
    assert monthly(weather.ghi * 24 / 1000) == pytest.approx(irradiation, abs=1e-6)
    assert (weather.ghi <= weather.sun.extraterrestrial * weather.sun.cos_zenith).all()
    assert np.isfinite(weather_series(PvSeries(pv={}), weather, Calendar())).all()


def test_more_sun_than_the_latitude_allows_is_refused():
    with pytest.raises(InputError, match="irradiation is 75 in January.* kWh/m² a day"):
        draw(irradiation=[75] * 12)


def test_wind_is_not_made_up():
    assert "add wind_speed" in draw(wind_speed=None).lacks["wind_speed"]


def test_a_zone_far_from_the_longitude_is_doubted():
    assert "longitude in the west is negative" in draw("America/Los_Angeles").notes[1]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"timezone": "Europe/Berlim"}, "did you mean Europe/Berlin"),
        ({"timezone": "Shanghai"}, "did you mean Asia/Shanghai"),
        ({"timezone": "UTC+8"}, "a region and a city"),
        ({"weather": NORMALS | {"temperature": [1, 2]}}, "12 values, January to December, but has 2"),
    ],
)
def test_a_bad_site_is_refused_with_the_fix(keys, message):
    with pytest.raises(ValidationError, match=message):
        Site(**keys)
