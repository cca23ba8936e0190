"""Limits of the thermal model that can be solved by hand. One shell of 100 m² and 300 m³ gains one rule at a time."""

from dataclasses import replace

import numpy as np
import pytest
from physics.reference_room import by_ies
from pytest import approx

from ies_cli.case.calendar import Calendar
from ies_cli.components.building.schema import Building
from ies_cli.physics.buildings.fabric import fabric_of
from ies_cli.physics.buildings.simulation import simulate
from ies_cli.physics.buildings.zone import Conditions, Zones, loads
from ies_cli.physics.weather import Place, Sun, Weather

DENSITY = 1e5 / (287.05 * 293.15)
AIR_CHANGE = DENSITY * 1006 * 300 / 3600 / 1000
"""kW/K."""
AIR_TO_SURFACE = 3.45 * 4.5 * 100
SHELL = {
    "use": "office",
    "floor_area": 100,
    "storeys": 1,
    "storey_height": 3,
    "aspect_ratio": 1,
    "mass": "very_light",
    **{element: {"u_value": 0} for element in ("wall", "roof", "floor")},
    "window": {"share": 0},
    "heating": {"set_point": 20, "setback": 20},
    "cooling": {"set_point": 25, "setback": 25, "humidity": 1},
    "people": {"schedule": 0},
    "appliances": {"power": 0},
    "ventilation": {"infiltration": 0, "free_cooling": 0},
}
LEAKY = {"ventilation": {"infiltration": 1, "free_cooling": 0}}
TEN_PEOPLE = {"people": {"area_each": 10, "schedule": 1}}
ONE_KW = {"appliances": {"power": 10, "schedule": 1}}


def steady(temperature, humidity=0.5, dni=0):
    """The sun stands still in the south, just above the horizon."""
    one = np.ones(8760)
    sun = Sun(89.999 * one, 180 * one, 1367 * one, one)
    fields = {"temperature": temperature, "pressure": 1e5, "ghi": 0, "dni": dni, "dhi": 0, "humidity": humidity}
    rest = {"wind_speed": None, "wind_height": 10, "lacks": {}, "notes": [], "hashes": {}}
    return Weather(Place(0, 0, 0, 0), sun, **{key: value * one for key, value in fields.items()}, **rest)


def simulated(weather, calendar=None, **variants):
    buildings = [Building.model_validate(SHELL | keys) for keys in variants.values()]
    results = simulate([(each, (fabric_of(each),)) for each in buildings], weather, calendar or Calendar())
    return {name: result.end_uses for name, result in zip(variants, results, strict=True)}


@pytest.fixture(scope="module")
def frost():
    office_hours = {"weekday": [0] * 8 + [1] * 8 + [0] * 8, "weekend": [0] * 24}
    return simulated(
        steady(0),
        leaky=LEAKY,
        walls={"wall": {"u_value": 1}},
        gains=LEAKY | ONE_KW,
        aired=TEN_PEOPLE | {"ventilation": {"infiltration": 0, "fresh_air": 20, "heat_recovery": 0.5}},
        seasonal=LEAKY | {"heating": {"set_point": 20, "setback": 20, "season": "15 nov - 15 mar"}},
        empty=LEAKY | {"heating": {"set_point": 20, "setback": 12}},
        working=LEAKY | {"people": {"schedule": office_hours}, "appliances": {"power": 10, "schedule": office_hours}},
        washing=TEN_PEOPLE | {"hot_water": {"litres": 24, "schedule": 1}},
        sealed=TEN_PEOPLE | ONE_KW | {"ventilation": {"infiltration": 0, "fresh_air": 0, "free_cooling": 0}},
        opened=TEN_PEOPLE | ONE_KW | {"ventilation": {"infiltration": 0, "fresh_air": 0, "free_cooling": 0.5}},
    )


def test_leaks_cost_the_heat_of_the_air(frost):
    assert frost["leaky"]["heating"] == approx(20 * AIR_CHANGE)
    assert not frost["leaky"]["cooling"].any()


def test_walls_conduct_in_series_with_the_air_film_and_lose_to_the_sky(frost):
    # Of the 120 m² x 0.04 x 24.75 W lost to the sky, 5/9 leave the mass, and 1 - 120/2275 of that is felt indoors.
    sky = 120 * 0.04 * 24.75 * (4 / 9 + 5 / 9 * (1 - 120 / 2275))
    assert frost["walls"]["heating"] == approx((120 * 20 + sky) / (1 + 120 / AIR_TO_SURFACE) / 1000)


def test_electricity_ends_up_as_heat(frost):
    assert frost["gains"]["appliances"] == approx(1)
    assert frost["gains"]["heating"] == approx(20 * AIR_CHANGE - 1)


def test_people_need_fresh_air_and_give_heat(frost):
    assert frost["aired"]["heating"] == approx(0.5 * 0.2 * DENSITY * 1.006 * 20 - 0.75)


def test_a_season_includes_both_of_its_dates_and_starts_gently(frost):
    heating = frost["seasonal"]["heating"]
    assert np.flatnonzero(heating.any(axis=1)).tolist() == [*range(74), *range(318, 365)]
    # The mass is at 0 °C, and the first hour asks for 10 °C, not 20.
    assert heating.max() < 11 * (AIR_CHANGE + 1 / (1 / 1.5525 + 1 / 2.275))


def test_an_empty_building_is_held_at_its_setback(frost):
    assert frost["empty"]["heating"] == approx(12 * AIR_CHANGE)


def test_schedules_follow_the_calendar(frost):
    assert frost["working"]["appliances"][:8].sum(axis=1) == approx([0, 8, 8, 8, 8, 8, 0, 0])  # 2023 starts on a Sunday


def test_hot_water_is_heated_from_the_mains(frost):
    assert frost["washing"]["hot_water"] == approx(10 * 4.186 * (55 - 2) / 3600)


def test_cold_air_cools_free_up_to_its_limit(frost):
    assert frost["sealed"]["cooling"] == approx(1.75)
    assert frost["opened"]["cooling"] == approx(1.75 - 0.5 * AIR_CHANGE * 25)


def test_cooling_dries_the_air_but_no_more_than_it_cools():
    dried = {"cooling": {"set_point": 25, "setback": 25, "humidity": 0.5}}
    hot = {"appliances": {"power": 100, "schedule": 1}}
    found = simulated(steady(30, 0.8), wet=LEAKY | hot, dry=LEAKY | hot | dried, mild=LEAKY | dried)
    assert found["wet"]["cooling"] == approx(10 + 5 * AIR_CHANGE)
    # Water boils at 4246 Pa at 30 °C, and at 3170 Pa at 25 °C.
    water = 0.622 * (0.8 * 4246 / (1e5 - 0.8 * 4246) - 1585 / (1e5 - 1585)) * DENSITY * 300 / 3600
    assert found["dry"]["cooling"] - found["wet"]["cooling"] == approx(2450 * water, rel=0.005)
    assert found["mild"]["cooling"] == approx(2 * 5 * AIR_CHANGE)


def test_sun_enters_by_the_facade_that_faces_it():
    def glazed(side):
        return {"window": {"share": {side: 0.5}, "u_value": 0, "shgc": 0.6, "shading": 0.25}}

    weather = steady(25, dni=400)
    found = simulated(weather, south=glazed("south"), east=glazed("east"), turned=glazed("east") | {"rotation": 90})
    assert found["south"]["cooling"] == approx(15 * 0.6 * 0.75 * 0.4, rel=1e-4)
    assert found["east"]["cooling"] == approx(0, abs=1e-4)
    assert found["turned"]["cooling"] == approx(found["south"]["cooling"])


def test_the_floor_faces_the_mean_temperature_of_the_year():
    weather = replace(steady(0), temperature=np.tile([0.0, 20.0], 4380))
    found = simulated(weather, Calendar(step_hours=0.5, year=2024), slab={"floor": {"u_value": 1}})["slab"]["heating"]
    assert found.shape == (366, 48)
    assert found == approx(100 * 10 / (1 + 100 / AIR_TO_SURFACE) / 1000)


def test_the_mass_warms_with_its_time_constant():
    hours = 240
    zero, none = np.zeros((hours, 1)), np.zeros(1)
    zones = Zones(np.zeros(1, int), none, none, none, np.array([2.5]), np.array([165e3]), np.zeros((1, 1)))
    # After five days at 20 °C, the air is held at 21.
    air = np.where(np.arange(hours) < 120, 20.0, 21.0)[:, None]
    heating, _ = loads(zones, Conditions(zero, zero + 1e-9, air, air, air, zero, zero, zero, 0, zero[..., None]))
    conductance = 1 / (1 / (3.45 * 4.5) + 1 / (9.1 * 2.5))
    assert heating[120:].sum() * 3600 == approx(165e3, rel=1e-4)
    assert heating[125, 0] / heating[120, 0] == approx(np.exp(-5 * 3600 * conductance / 165e3), rel=0.01)


@pytest.mark.parametrize(("name", "heating", "cooling"), [("600", 3.919, 5.219), ("900", 1.956, 2.630)])
def test_the_reference_room_stays_as_near_energyplus_as_documented(shared, name, heating, cooling):
    """MWh a year from EnergyPlus 25.2 on the same weather, by reference_room.py."""
    found = by_ies(name, False, shared / "data/weather/salt-lake-city.epw")
    assert 0 < found[0] - heating < 0.75
    assert found[1] == approx(cooling, rel=0.04)
