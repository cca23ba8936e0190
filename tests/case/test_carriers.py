"""A mistyped carrier draws a warning, wherever it stands."""

import pytest
from parts import boiler, case, engine, gas, grid, solar, store, tariff

SITE = case({"heat": 10, "electricity": 10}, tariffs=grid() | gas(), technologies={"boiler": boiler()})
SITE["buildings"]["shed"] = {"node": "yard", "demand": {"heat": 1}}
VAN = {"type": "ev_fleet", "vehicles": 1, "battery": 9, "charger_power": 9, "arrival": 6, "departure": 9, "at": "site"}
PLACES = {"site": {"x": 0, "y": 0}, "yard": {"x": 9, "y": 0}}
PARTS = {
    "technologies.x.byproducts.TYPED": lambda carrier: engine(byproducts={carrier: 0.4}),
    "technologies.x.input": lambda carrier: engine() | {"input": carrier},
    "technologies.x.output": lambda carrier: solar(1) | {"output": carrier},
    "technologies.x.carrier": store,
    "technologies.van.carrier": lambda carrier: VAN | {"arrival_soc": 0.9, "carrier": carrier},
    "tariffs.x.carrier": lambda carrier: tariff(carrier, 1),
    "tariffs.both.carrier": lambda carrier: tariff(carrier, 1, export_price=0.1),
    "tariffs.buyer.carrier": lambda carrier: {"carrier": carrier, "export_price": 0.1},
    "links.x.carrier": lambda carrier: {"carrier": carrier, "between": ["site", "yard"]},
    "networks.x.carrier": lambda carrier: {"carrier": carrier},
}


@pytest.mark.parametrize("path", PARTS)
@pytest.mark.parametrize("typed", ["heat", "haet", "Heat"])
def test_only_a_mistyped_one(ies, write, path, typed):
    section, name = path.split(".")[:2]
    done = ies(
        "validate", write(SITE | {"positions": PLACES, section: SITE.get(section, {}) | {name: PARTS[path](typed)}})
    )
    warnings = [line for line in done.err.splitlines() if "nothing " in line]
    assert (done.code, len(warnings)) == (0, typed != "heat")
    assert all(path.replace("TYPED", typed) in line and line.endswith("did you mean heat?") for line in warnings)


def test_gas_that_only_business_as_usual_burns_and_a_byproduct_that_is_vented_draw_none(ies, write):
    plant = {"pump": boiler(byproducts={"cold": 1}) | {"input": "electricity"}}
    site = case({"heat": 10}, tariffs=grid() | gas(), technologies=plant, carriers={"cold": {"vent": True}})
    assert "nothing" not in ies("validate", write(site)).err
