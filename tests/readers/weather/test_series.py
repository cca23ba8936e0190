from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from ies_cli.case.calendar import Calendar
from ies_cli.case.series.weather import HeatPumpSeries, PvSeries, SolarThermalSeries, Wind, WindSeries
from ies_cli.errors import InputError
from ies_cli.physics.clock import on_calendar
from ies_cli.physics.sun import sun_path
from ies_cli.physics.weather import Place, Sun, Weather
from ies_cli.profiles.weather import weather_series

HOURS = np.arange(8760.0)
LOSSLESS = {"losses": 0, "temperature_coefficient": 0, "inverter_efficiency": 1, "dc_ac_ratio": 1, "albedo": 0}


def steady(latitude=45, zenith=0, azimuth=180, **values):
    """A year in which nothing changes, not even the sun. A list repeats."""
    values = {"temperature": 25, "pressure": 101_325, "ghi": 0, "dni": 0, "dhi": 0, "wind_speed": 0} | values
    sun = Sun(*(np.full(8760, float(value)) for value in (zenith, azimuth, 1367, 1)))
    arrays = {key: np.resize(np.array(value, dtype=float), 8760) for key, value in values.items()}
    rest = {"humidity": None, "wind_height": 10, "lacks": {}, "notes": [], "hashes": {}}
    return Weather(Place(latitude, 0, 0, 0), sun, **arrays, **rest)


def pv(weather, **keys):
    return weather_series(PvSeries(pv=LOSSLESS | keys), weather, Calendar())[0, 0]


def wind(weather, **keys):
    return weather_series(WindSeries(wind={"hub_height": 10} | keys), weather, Calendar())[0]


def cop(outdoor, **keys):
    return weather_series(HeatPumpSeries(heat_pump=keys), steady(temperature=outdoor), Calendar())[0, 0]


def test_the_sun_is_placed_mid_hour_in_the_zone_of_the_file():
    # On 15 April sundials are right, so at 120° east the hours around 12:00 UTC+8 are 7.5° either side of noon.
    sun = sun_path(Place(9.7, 120, 0, 8), 8760)
    assert sun.zenith[104 * 24 + 11 :][:2] == pytest.approx([7.4, 7.4], abs=0.15)


def test_at_sunrise_the_sun_is_placed_in_the_lit_part_of_the_hour():
    # 10° west of the zone's meridian the sun rises at 06:38, so it is down at 06:30 and 2.7° up at 06:49.
    sun = sun_path(Place(0, -10, 0, 0), 8760)
    assert 90 - sun.zenith[104 * 24 + 6] == pytest.approx(2.5, abs=0.4)


@pytest.mark.parametrize(("latitude", "azimuth"), [(50, 180), (-50, 0)])
def test_modules_face_the_equator_and_give_their_rating_in_full_sun(latitude, azimuth):
    assert pv(steady(latitude, zenith=35, azimuth=azimuth, dni=1000)) == pytest.approx(1)


def test_slanting_light_is_thinned_and_partly_reflected():
    # cos 60° is a half, and glass passes 0.946 of what it passes head-on. The inverter is 0.25% better at half load.
    assert pv(steady(zenith=60, dni=1000), tilt=0) == pytest.approx(0.5 * 0.946 * 1.0025, rel=0.002)


def test_a_wall_sees_half_of_the_ground_and_of_a_twilit_sky():
    assert pv(steady(zenith=91, ghi=1000, dhi=1000, dni=100), tilt=90, albedo=1) == pytest.approx(1)
    assert pv(steady(zenith=91, dni=1000), tilt=90) == 0


@pytest.mark.parametrize(
    ("mounting", "speed", "rise"), [("rack", 0, 31.4), ("rack", 10, 16.4), ("roof", 0, 51.8), ("integrated", 0, 60.2)]
)
def test_warm_cells_give_less(mounting, speed, rise):
    # The rise is 1000 exp(a + b speed) + ΔT, with Sandia's figures for the mounting.
    output = pv(steady(dni=1000, wind_speed=speed), tilt=0, mounting=mounting, temperature_coefficient=-0.004)
    assert output == pytest.approx(1 - 0.004 * rise, rel=0.004)


def test_losses_and_the_inverter_take_their_share_and_the_inverter_clips():
    assert pv(steady(dni=1000), tilt=0, losses=0.1, inverter_efficiency=0.9) == pytest.approx(0.81, rel=0.003)
    assert pv(steady(dni=1000), tilt=0, dc_ac_ratio=1.25) == pytest.approx(0.8)


def test_a_turbine_follows_the_cube_between_cut_in_and_rated_and_stops_in_a_storm():
    output = wind(steady(wind_speed=[1, 2, 6, 10, 20, 21]), cut_in=2, rated=10, cut_out=20, losses=0.1)
    assert output[:6] == pytest.approx([0, 0, 0.9 * 208 / 992, 0.9, 0.9, 0])


def test_a_table_is_interpolated_and_scaled_to_its_highest_output():
    output = wind(steady(wind_speed=[3, 7, 10, 30, 31]), curve=[[4, 20], [10, 200], [30, 100]])
    assert output[:5] == pytest.approx([0, 0.55, 1, 0.5, 0])


@pytest.mark.parametrize(("height", "measured_at"), [(2, None), (10, 2)])
def test_wind_is_stronger_at_the_hub(height, measured_at):
    # 16 times as high, to the power 0.25, doubles the speed.
    weather = replace(steady(wind_speed=3), wind_height=height)
    output = wind(weather, hub_height=32, measured_at=measured_at, shear=0.25, cut_in=0, rated=12)
    assert output[0] == pytest.approx(1 / 8)


def test_thin_air_gives_less_power():
    weather = steady(wind_speed=6, temperature=15, pressure=0.8 * 101_325)
    assert wind(weather, cut_in=0, density_correction=True)[0] == pytest.approx(0.8 / 8, rel=1e-4)


def test_without_wind_a_turbine_is_an_error_and_pv_still_works():
    calm = replace(steady(dni=1000), wind_speed=None, lacks={"wind_speed": "the reason"})
    assert pv(calm, tilt=0) == pytest.approx(1)
    with pytest.raises(InputError, match="the reason"):
        wind(calm)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cut_in": 13}, "must rise in that order"),
        ({"curve": [[3, 0], [9, 1]], "rated": 9}, "both a curve and rated"),
        ({"curve": [[9, 0], [3, 1]]}, "3 follows 9"),
        ({"curve": [[3, 0], [9, 0]]}, "0 at every speed"),
    ],
)
def test_an_unsound_power_curve_is_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        Wind(**keys)


def test_cop_is_a_share_of_carnot_between_the_refrigerant_temperatures():
    assert cop(5) == pytest.approx(0.45 * 323.15 / 50)
    assert cop(35, mode="cooling") == pytest.approx(0.45 * 275.15 / 38)
    assert cop(0, supply_temperature=35, approach=0, carnot_share=0.5) == pytest.approx(0.5 * 308.15 / 35)


def test_cop_has_a_least_lift_and_a_cap():
    assert cop(-20, mode="cooling", min_lift=25) == pytest.approx(0.45 * 275.15 / 25)
    assert cop(40, max_cop=6) == 6


def test_the_ground_is_halfway_between_the_year_and_the_last_month():
    weather = steady(temperature=[0] * 4380 + [20] * 4380)
    found = weather_series(HeatPumpSeries(heat_pump={"source": "ground"}), weather, Calendar())
    assert found[[100, 300], 0] == pytest.approx([0.45 * 323.15 / 50, 0.45 * 323.15 / 40])


def test_a_collector_gives_the_light_less_what_it_loses_to_the_air():
    def collected(light, **keys):
        series = SolarThermalSeries(solar_thermal={"tilt": 0, "optical_efficiency": 0.8, "a1": 4, "a2": 0.01} | keys)
        return weather_series(series, steady(temperature=10, ghi=light, dni=light), Calendar())[0, 0]

    assert collected(1000) == pytest.approx(0.9 * (800 - 4 * 40 - 0.01 * 40**2) / 700)
    assert collected(1000, fluid_temperature=5, losses=0) == pytest.approx(800 / 700)
    assert collected(200) == 0


def test_long_steps_take_the_mean_and_short_steps_the_hour():
    assert on_calendar(HOURS, 0, Calendar(6))[0].tolist() == [2.5, 8.5, 14.5, 20.5]
    assert on_calendar(HOURS, 0, Calendar(0.25))[0, 3:6].tolist() == [0, 1, 1]


def test_a_leap_day_repeats_the_day_before_or_is_dropped():
    assert on_calendar(HOURS // 24, 0, Calendar(year=2024))[58:61, 0].tolist() == [58, 58, 59]
    assert on_calendar(np.arange(8784) // 24, 0, Calendar())[58:60, 0].tolist() == [58, 60]


def test_daylight_saving_moves_the_summer_an_hour_later():
    standard_hour = on_calendar(HOURS % 24, 1, Calendar(timezone="Europe/Berlin"))
    assert standard_hour[[0, 83, 84, 300, 301], 12].tolist() == [12, 12, 11, 11, 12]
    assert on_calendar(HOURS % 24, 10, Calendar(timezone="Australia/Sydney"))[[0, 180], 12].tolist() == [11, 12]


def test_a_zone_half_an_hour_from_the_file_mixes_two_hours():
    assert on_calendar(HOURS, 5, Calendar(timezone="Asia/Kolkata"))[0, 12] == 11.5


def test_given_days_have_no_weather():
    with pytest.raises(InputError, match="time.days have no dates"):
        on_calendar(HOURS, 0, Calendar(given_days=(("winter", 365),)))
