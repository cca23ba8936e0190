import pytest
from parts import boiler, case, cost, gas, size, tariff

import ies_cli


def house(retrofit, **sections):
    """240 kWh each of heat and cooling, at 1 a kWh."""
    building = {"demand": {"heat": 10, "cooling": 10}, "retrofit": retrofit}
    return case(buildings={"house": building}, tariffs={c: tariff(c, 1) for c in ("heat", "cooling")}, **sections)


def option(capex, **saves):
    return {"capex": capex, "lifetime": 1, "saves": saves}


@pytest.mark.rules("balance: balance", "retrofit: one_option")
def test_one_option_a_group_and_groups_add(solve):
    wall = {"thin": option(1, heat=0.1), "thick": option(10, heat=0.2)}
    plan = solve(house({"wall": wall, "roof": {"new": option(1, heat=0.3)}}))
    assert cost(plan) == 11 + 120 + 240
    assert ies_cli.summary(plan)["retrofit"] == {"house": {"roof": "new", "wall": "thick"}}


def test_a_saving_may_be_negative(solve):
    assert cost(solve(house({"window": {"dark": option(1, cooling=0.2, heat=-0.1)}}))) == 1 + 192 + 264


def test_a_replacement_is_discounted(solve):
    renewed = option(10, heat=0.5) | {"replacement": {"year": 2, "share": 0.242}}
    assert cost(solve(house({"wall": {"new": renewed}}, discount_rate=0.1)), "retrofit") == 10 * 1.2 * 1.1


def test_distribution_losses_fall_with_the_demand(solve):
    plan = solve(house({"wall": {"new": option(0, heat=0.5)}}, carriers={"heat": {"distribution_efficiency": 0.8}}))
    assert cost(plan) == 150 + 240


def test_buildings_share_a_plant_unless_at_different_nodes(solve):
    buildings = {
        "a": {"demand": {"heat": {"daily": [10, 0, 0, 0]}}},
        "b": {"demand": {"heat": {"daily": [0, 10, 0, 0]}}},
    }
    district = case(buildings=buildings, tariffs=gas(), technologies={"boiler": boiler(capex=1)})
    assert cost(solve(district), "capital") == 10
    buildings["b"]["node"] = "far"
    assert cost(solve(district), "capital") == 20


def test_one_design_serves_every_branch_of_a_tree(solve):
    heat, price = "buildings.*.demand.heat", "tariffs.gas.price"
    tree = {
        "weather": {"mild": {"probability": 0.5}, "cold": {"probability": 0.5, "scale": {heat: 2, price: 3}}},
        "use": {"low": {"probability": 0.9}, "high": {"probability": 0.1, "scale": {heat: 1.5}, "set": {price: 2}}},
    }
    plan = solve(
        case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=1)}, uncertainty={"tree": tree})
    )
    assert size(plan, "boiler") == 30
    assert cost(plan, "energy") == 240 * (0.5 + 0.5 * 6) * (0.9 + 0.1 * 3)
