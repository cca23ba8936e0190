"""Each slip in a building or an envelope gets one message, with its place and its fix."""

import pytest
from parts import tariff
from physics.test_described import CASE, SITE

METERED = {"demand": {"heat": 1}, "floor_area": 100}
WALL = "envelopes.all.wall"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"buildings.shop.use": "ofice"}, "shop.use: must be 'residential'"),
        ({"buildings.shop.floor_area": None}, "shop.floor_area: is missing; a described building needs"),
        ({"buildings.shop": {"floor_area": 9}, "envelopes": None}, "shop.demand: is missing; give a demand, or a use"),
        ({"buildings.shop": METERED | {"cooling": False}}, "shop.cooling: has no effect on a metered demand"),
        ({"buildings.shop.heating.setpoint": 20}, "did you mean set_point?"),
        ({"buildings.shop.heating.set_point": 27}, "heating to 27 °C would fight cooling to 25 °C"),
        ({"buildings.shop.heating.setback": 22}, "heating.setback: must be at most the set point, 19 °C"),
        ({"buildings.shop.cooling.season": "31 jun - 1 sep"}, "is not a season; write months"),
        ({"buildings.shop.window.share": 40}, "for 40% write 0.4"),
        ({"buildings.shop.window.area": 5000}, "window.area: is 3,793 m² more than the whole facade"),
        ({"buildings.shop.people.schedule": {"weekday": [1]}}, "needs 24 values"),
        ({"buildings.shop.annual_total.heating": 1}, "did you mean heat?"),
        ({"buildings.shop.annual_total.heat": 1, "buildings.shop.demand.heat": 1}, "heat is metered"),
        ({"buildings.shop.fix.wall": "new"}, "set envelopes.all.fix.wall"),
        ({"buildings.shop.fix.taps": "new"}, "there is no such choice to fix"),
        ({"envelopes.all.fix.wall": "neu"}, "neu is not on offer; did you mean new?"),
        ({"envelopes.all.buildings": ["shops"]}, "there is no building shops; did you mean shop?"),
        ({"envelopes.other": {"buildings": "shop", "wall": CASE["envelopes"]["all"]["wall"]}}, "shop is also in all"),
        ({f"{WALL}.levels.new.thickness": 45}, "is in metres; for 45 mm write 0.045"),
        ({f"{WALL}.levels.new.cost": None}, "needs a cost per m², or a base_cost"),
        ({f"{WALL}.levels.new.u_value": None}, "needs a u_value, or a thickness"),
        ({f"{WALL}.levels.none": {"u_value": 1, "cost": 0}}, "none is always the wall as it is"),
        ({"buildings.shop": METERED}, "degree_days: is missing; metered buildings need it, or site.weather"),
        ({"buildings.shop": {"demand": {"heat": 1}, "wall": {"area": 9}}}, "shop.window.area: is missing"),
        ({"buildings.shop": METERED | {"demand": {"cooling": 1}}}, "shop.demand: has no heat"),
        ({"tariffs.cooling": None}, "or set cooling to false"),
        ({}, "shop.use: is worked out from the weather; add site"),
        ({"time": {"days": {"day": 365}}}, "a described building needs a calendar"),
        ({"buildings.shop.wall.area": 1e6}, "shop.floor_area: is too small for the heat"),
    ],
)
def test_one_slip_is_one_fault(faults, settings, message):
    # Without weather nothing is simulated, which keeps this quick.
    found = faults(CASE | {"site": {}, "buildings": {"shop": CASE["buildings"]["shop"]}}, settings)
    (fault,) = [each for each in found if "add site" not in each] or found
    assert message in fault


def test_faults_of_the_keys_and_of_the_simulation_come_together(faults):
    cold_store = {"use": "industrial", "floor_area": 500, "heating": {"set_point": -10}, "hot_water": False}
    buildings = {"a": {"use": "office"}, "b": cold_store | {"annual_total": {"heat": 1000}}}
    tariffs = {carrier: tariff(carrier, 1) for carrier in ("electricity", "heat", "cooling")}
    first, second = faults({"site": SITE, "buildings": buildings, "tariffs": tariffs})
    assert "buildings.a.floor_area" in first and "no heat at all to scale" in second
