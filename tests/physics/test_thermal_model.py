"""Limits of the thermal model that can be solved by hand. One shell of 100 m² and 300 m³ gains one rule at a time."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from physics.reference_room import RANGES, layers, loads, room

from ies_cli.case.calendar import Calendar
from ies_cli.components.building.schema import Building
from ies_cli.physics.buildings.fabric import fabric_of
from ies_cli.physics.buildings.glazing import passing, passing_diffuse
from ies_cli.physics.buildings.outdoors import Outdoors
from ies_cli.physics.buildings.simulation import Variants, simulate
from ies_cli.physics.weather import Place, Sun, Weather
from ies_cli.readers.weather.measured import measured_year

# The model reckons in single precision.
approx = partial(pytest.approx, rel=2e-4, abs=2e-4)
DENSITY = 1e5 / (287.05 * 293.15)
AIR_CHANGE = DENSITY * 1006 * 300 / 3600 / 1000
"""kW/K."""
LITRE = DENSITY * 1006 / 1e6
"""kW/K for 1 l/s."""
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


def steady(temperature, humidity=0.5, dni=0, to_sky=0):
    """The sun stands still in the south, just above the horizon."""
    one = np.ones(8760)
    sun = Sun(89.999 * one, 180 * one, 1367 * one, one)
    fields = {"temperature": temperature, "pressure": 1e5, "ghi": 0, "dni": dni, "dhi": 0, "humidity": humidity}
    fields["infrared"] = 5.670374e-8 * (temperature + 273.15) ** 4 - to_sky
    rest = {"wind_speed": None, "wind_height": 10, "lacks": {}, "notes": [], "hashes": {}}
    return Weather(Place(0, 0, 0, 0), sun, **{key: value * one for key, value in fields.items()}, **rest)


def simulated(weather, calendar=None, **variants):
    buildings = [Building.model_validate(SHELL | keys) for keys in variants.values()]
    calendar = calendar or Calendar()
    batch = [Variants(each, (fabric_of(each),)) for each in buildings]
    results = simulate(batch, Outdoors(weather, calendar), calendar.step_hours)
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


def series(*conductances):
    return 1 / sum(1 / each for each in conductances)


def film(area, convection, others):
    """W/K from the air to one surface: by convection, and by radiation from the others, as (m², convection)."""
    return area * convection + series(5.13 * area, sum(each * series(own, 5.13) for each, own in others))


def test_walls_conduct_in_series_with_convection_and_radiation(frost):
    # The rated films, 0.17 m²K/W, give way to the model's own.
    inside = film(120, 2.5, [(100, 5), (100, 0.7), (130, 2.5)])
    assert frost["walls"]["heating"] == approx(20 * series(inside, 120 / (1 - 0.17 + 1 / 24.14)) / 1000)


def test_a_clear_sky_cools_a_roof_more_than_a_wall():
    shells = {"wall": {"wall": {"u_value": 1}}, "roof": {"roof": {"u_value": 1}}}
    dull, clear = (simulated(steady(0, to_sky=each), **shells) for each in (0, 80))
    for name, seen in (("wall", 0.3536), ("roof", 1)):
        assert clear[name]["heating"] / dull[name]["heating"] == approx(1 + seen * 0.9 * 80 / 24.14 / 20)


def test_glass_has_less_wind_on_it_than_its_rating():
    found = simulated(steady(0), glazed={"window": {"share": 0.25, "u_value": 5}})["glazed"]["heating"]
    inside = film(30, 2.5, [(100, 5), (100, 0.7), (220, 2.5)])
    assert found == approx(20 * series(inside, 30 / (1 / 5 - 0.17 + 1 / 11.74)) / 1000)


def test_thermal_bridges_go_by_the_whole_envelope():
    assert simulated(steady(0), cold={"thermal_bridges": 0.1})["cold"]["heating"] == approx(0.1 * 320 * 20 / 1000)


def test_electricity_ends_up_as_heat(frost):
    assert frost["gains"]["appliances"] == approx(1)
    assert frost["gains"]["heating"] == approx(20 * AIR_CHANGE - 1)


def test_people_need_fresh_air_and_give_heat(frost):
    assert frost["aired"]["heating"] == approx(0.5 * 0.2 * DENSITY * 1.006 * 20 - 0.75)


def test_a_season_includes_both_of_its_dates_and_starts_gently(frost):
    heating = frost["seasonal"]["heating"]
    assert np.flatnonzero(heating.any(axis=1)).tolist() == [*range(74), *range(318, 365)]
    # The structure is at 0 °C, and the first hour asks for 10 °C, not 20.
    assert heating.max() < 11 * (2 * AIR_CHANGE + (120 * 2.5 + 100 * 5 + 100 * 0.7 + 130 * 2.5) / 1000)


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
    # The floor reflects 40%, and of that the windows let their part out again.
    escaped = 0.4 * (0.8 * 15) / (0.8 * 15 + 0.6 * 435)
    assert found["south"]["cooling"] == approx(15 * 0.6 * 0.75 * 0.4 * (1 - escaped))
    assert found["east"]["cooling"] == approx(0, abs=1e-4)
    assert found["turned"]["cooling"] == approx(found["south"]["cooling"])


def test_the_floor_faces_the_mean_temperature_of_the_year():
    weather = replace(steady(0), temperature=np.tile([0.0, 20.0], 4380))
    found = simulated(weather, Calendar(step_hours=0.5, year=2024), slab={"floor": {"u_value": 1}})["slab"]["heating"]
    assert found.shape == (366, 48)
    assert found == approx(10 * series(film(100, 0.7, [(100, 5), (250, 2.5)]), 100 / (1 - 0.17)) / 1000)


def test_oblique_light_passes_fewer_panes_better():
    # By Fresnel, a surface reflects 4.34% head on, and 18.5% and 0.14% of the two polarisations at 60°.
    one_pane = (0.815 / 1.185 + 0.9986 / 1.0014) / 2 / (0.9566 / 1.0434) * np.exp(-0.1 * (1 / 0.8234 - 1))
    assert passing(np.array([0, 60, 90]), 1) == approx([1, one_pane, 0], abs=1e-3)
    assert 1 > passing_diffuse(1) > passing_diffuse(2) > passing_diffuse(3) > 0.8


@pytest.mark.parametrize(
    ("keys", "kj_per_kelvin"),
    [({"mass": 165}, 16_500), ({"mass": 45, "wall": layers((0.1, 2, 2000, 1000)) | {"u_value": 0}}, 3300 + 24_000)],
    ids=["spread", "in layers"],
)
def test_the_structure_and_the_air_take_their_capacity_for_each_kelvin(keys, kj_per_kelvin):
    # It is cooled to 20 °C in the first half of the year, and heated to 30 in the second.
    heating = {"set_point": 30, "setback": 30, "season": "7-12"}
    cooling = {"set_point": 20, "setback": 20, "season": "1-6", "humidity": 1}
    found = simulated(steady(20), held=keys | {"heating": heating, "cooling": cooling})["held"]
    stored = 10 * (kj_per_kelvin / 3600 + AIR_CHANGE)
    assert (found["heating"][181:200].sum(), found["cooling"][:20].sum()) == approx((stored, stored), rel=2e-3)


def test_a_heavy_wall_swings_as_the_heat_equation_says():
    """A daily swing of the air outside, through 20 cm of concrete, against the exact solution of ISO 13786."""
    hours = np.arange(8760) + 0.5
    swing = 10 * np.cos(2 * np.pi * hours / 24)
    weather = replace(steady(0), temperature=swing, infrared=5.670374e-8 * (swing + 273.15) ** 4)
    bare = {"wall": layers((0.2, 1.5, 2200, 1000)), "inner_surfaces": 0, "roof": {"area": 0}}
    heating = simulated(weather, bare=bare)["bare"]["heating"].ravel()
    found = 2 * np.mean(heating * np.exp(-2j * np.pi * hours / 24))
    root = np.sqrt(2j * np.pi / 86400 * 2.2e6 / 1.5)
    cosh, sinh = np.cosh(root * 0.2), np.sinh(root * 0.2)
    layers_in_turn = [
        [[1, 1 / 24.14], [0, 1]],
        [[cosh, sinh / (1.5 * root)], [1.5 * root * sinh, cosh]],
        [[1, 0.4], [0, 1]],
    ]
    exact = -10 * 120 / np.linalg.multi_dot(layers_in_turn)[0, 1] / 1000
    assert abs(found / exact - 1) < 0.04


def test_further_loads_have_their_own_hours_and_heat():
    loads = {
        "stove": {"power": 20, "carrier": "gas", "indoors": 0.25},
        "freezer": {"power": 2, "indoors": -1.5},
        "lamps": {"power": 5, "indoors": 0, "after_dark": True},
    }
    sun = replace(steady(0).sun, lit_share=np.tile([0] * 6 + [0.5] + [1] * 17, 365))
    found = simulated(replace(steady(0), sun=sun), busy=LEAKY | {"loads": loads})["busy"]
    assert (found["stove"].mean(), found["lamps"][0].sum()) == approx((2, 0.5 * 6.5))
    assert found["heating"] == approx(20 * AIR_CHANGE - 0.5 + 0.3)


def test_hot_water_loses_heat_all_year_and_some_of_it_indoors():
    found = simulated(steady(0), piped=LEAKY | {"hot_water": {"litres": 0, "losses": 3, "indoors": 0.5}})["piped"]
    assert found["hot_water"] == approx(0.3) and found["heating"] == approx(20 * AIR_CHANGE - 0.15)


def test_holidays_run_as_sundays_and_a_vacation_on_its_own_day():
    week = {"weekday": [1] * 24, "saturday": [0.5] * 24, "weekend": [0] * 24, "vacation": [0.25] * 24}
    keys = {"appliances": {"power": 10, "schedule": week}, "vacation": "9 jan - 15 jan"}
    calendar = Calendar(holidays=("01-04",))
    found = simulated(
        steady(0), calendar, own=keys | {"holidays": ["first mon of jan"]}, site=keys | {"holidays": True}
    )
    assert found["own"]["appliances"][:15, 0] == approx([0, 0, 1, 1, 1, 1, 0.5, 0, *[0.25] * 5, 0.5, 0])
    assert found["site"]["appliances"][:5, 0] == approx([0, 1, 1, 0, 1])


CORE = {"share": 0.5, "shares": {"appliances": 1, "infiltration": 0}}


def test_a_core_is_cooled_while_its_perimeter_is_heated():
    def split(**more):
        return LEAKY | ONE_KW | {"zones": {"core": CORE | more, "rim": {"share": 0.5}}}

    found = simulated(
        steady(0), apart=split(), joined=split(adjoins={"rim": 1.2}), warm=split(cooling={"set_point": 30})
    )
    assert found["apart"]["cooling"] == approx(1) and found["apart"]["heating"] == approx(20 * AIR_CHANGE)
    # 120 W/K over the 5 K between the two set points.
    assert found["joined"]["cooling"] == approx(0.4) and found["joined"]["heating"] == approx(20 * AIR_CHANGE - 0.6)
    assert found["warm"]["cooling"] == approx(1)


def aired(system, **ventilation):
    """200 l/s of supply air, of which 50 are fresh."""
    flows = {"infiltration": 0, "free_cooling": 0, "supply_air": 2, "fixed_air": 0.5} | ventilation
    return {"hours_of_use": 1, "ventilation": flows, "air_system": system}


def test_fans_warm_the_air_that_they_move():
    found = simulated(
        steady(0),
        steady=aired({"fan_power": 1.5}),
        cycling=aired({"fan_power": 1.5, "min_flow": 0}),
        pressed=aired({"fan_power": 0, "leaks": 0.25}, infiltration=1),
    )
    need = 50 * LITRE * 20
    assert found["steady"]["fans"] == approx(0.3) and found["steady"]["heating"] == approx(need - 0.3)
    # Air that is 19 K warmer than the room carries the load.
    fans = 1.5e-3 * need / 19 / LITRE
    assert found["cycling"]["fans"] == approx(fans) and found["cycling"]["heating"] == approx(need - fans)
    assert found["pressed"]["heating"] == approx(need + 0.25 * 20 * AIR_CHANGE)


def test_variable_volume_cools_all_air_and_reheats_the_least_flow():
    system = {"fan_power": 0, "min_flow": 0.5, "supply_temperature": 13}
    idle, busy = aired(system), aired(system) | {"appliances": {"power": 20, "schedule": 1}}
    found = simulated(steady(10), idle=idle, busy=busy, free=busy | aired(system, free_cooling=5))
    # Half of 100 l/s comes back at 20 °C and half is fresh at 10, so the coil takes 2 K and the reheat adds 7.
    assert found["idle"]["cooling"] == approx(100 * LITRE * 2) and found["idle"]["heating"] == approx(100 * LITRE * 7)
    assert found["busy"]["cooling"] == approx(2 - 50 * LITRE * 15) and not found["busy"]["heating"].any()
    assert found["free"]["cooling"] == approx(0)
    frost = simulated(steady(-10), idle=idle, fans=aired(system | {"fan_power": 2}))
    assert frost["idle"]["heating"] == approx(50 * LITRE * 30) and not frost["idle"]["cooling"].any()
    assert frost["fans"]["fans"] == approx(0.4 * (0.9437 / 8 - 0.0729 / 4 + 0.088 / 2 + 0.0408))


def test_a_file_without_infrared_loses_about_as_much_to_the_sky(shared):
    weather = measured_year("denver.epw", shared / "data/weather", None)
    read, estimated = (Outdoors(each, Calendar()).loss_to_sky for each in (weather, replace(weather, infrared=None)))
    assert read.mean() == approx(62.2, rel=0.01) and estimated.mean() == approx(read.mean(), rel=0.1)


def test_the_room_of_ashrae_140_lies_in_the_published_ranges(shared):
    found = loads({case: room(case) for case in RANGES}, shared / "data/weather/denver.epw")
    outside = {
        (case, column): max(low / value, value / high) - 1
        for case, values in found.items()
        for column, (value, (low, high)) in enumerate(zip(values, RANGES[case], strict=True))
        if not low <= value <= high
    }
    # Those that docs/validation.md marks: two years of cooling, and some of its peaks.
    assert {key for key in outside if key[1] != 3} == {(660, 1), (670, 1)}
    assert max(outside.values()) < 0.03
