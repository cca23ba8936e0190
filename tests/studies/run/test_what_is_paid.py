"""The figures hold all that is paid, and nothing else."""

import pytest
from parts import boiler, case, converter, gas, grid, solar, store
from pytest import approx

import ies_cli

YEAR = {"days": {"day": 365}, "step_hours": 6}


def business(plan):
    return ies_cli.summary(plan)["business_case"]


def test_the_premium_for_risk_is_no_cash(write):
    scenarios = {"calm": {"probability": 0.9}, "crisis": {"probability": 0.1, "scale": {"tariffs.grid.price": 2}}}
    site = case({"electricity": 10}, tariffs=grid(0.2), technologies={"wind": solar(0.2, capex=8000, lifetime=20)})
    site |= {"time": YEAR, "uncertainty": {"scenarios": scenarios, "risk": {"weight": 0.5, "level": 0.9}}}
    figures = business(ies_cli.run(write(site)))
    assert [figures[key] for key in ("running_saving", "annual_saving", "npv", "risk_premium_saved")] == approx(
        [19272, -728, -14560, 7884]
    )
    assert (figures["irr"], figures["payback_years"]) == (approx(-0.0035, abs=1e-4), None)


def test_a_root_that_only_the_residual_value_makes_does_not_withhold_the_irr(write):
    plant = {
        "boiler": boiler(efficiency=0.9, capex=150, lifetime=15),
        "pump": converter("electricity", "heat", 3, capex=600, lifetime=20),
    }
    site = case(
        {"heat": [100, 0, 0, 0]}, tariffs=gas(0.06) | grid(0.1), technologies=plant, time=YEAR, discount_rate=0.06
    )
    assert business(ies_cli.run(write(site)))["irr"] == approx(0.157, abs=5e-4)


WEAR = {"cycle_life": 4000, "exponent": 1, "replacement_cost": 200}


def test_wear_is_in_the_levelised_cost(write):
    site = case(
        {"electricity": 10}, tariffs=grid([0.1, 0.1, 0.3, 0.3]), technologies={"s": store(capacity=60, wear=WEAR)}
    )
    plan = ies_cli.run(write(site))
    assert (plan.asset_own_cost.item(), plan.asset_levelised_cost.item()) == approx((0.05, 0.15))


def test_wear_does_not_rise_with_a_tariff_of_the_same_name(write):
    plant = {"grid": store(capex=0.01, capacity={"max": 60}, wear=WEAR)}
    site = case({"electricity": 10}, tariffs=grid([0.1, 0.1, 0.3, 0.3]), technologies=plant)
    flow = ies_cli.run(write(site)).cash_flow.sel(project_year=1)
    assert flow.sel(cash_flow_part=["tariffs", "operation"]).values == approx([12, -3])


def test_without_marginal_prices_an_input_is_valued_with_its_energy_charges(write):
    """Each month has 10 kWh at 3 and 10 kWh at 1."""
    meter = grid(0.5, energy_charges={"e": {"tiers": [{"up_to": 10, "rate": 3}, {"rate": 1}]}})
    site = case({"heat": 20}, tariffs=meter, technologies={"pump": converter("electricity", "heat", 2, capacity=20)})
    assert ies_cli.run(write(site), prices=False).asset_input_cost.item() == approx(2.5 / 2)


@pytest.mark.parametrize("nodes", ["a", "ab", "abc"])
def test_marginal_prices_with_unserved_demand_for_any_number_of_nodes(write, nodes):
    """Only the last node is short of boiler, so heat is worth its fuel everywhere else."""
    buildings = {node: {"node": node, "demand": {"heat": 12 if node == nodes[-1] else 8}} for node in nodes}
    site = case(buildings=buildings, tariffs=gas(0.05), technologies={"boiler": boiler(capacity=10)})
    plan = ies_cli.run(write(site | {"carriers": {"heat": {"unserved_cost": 4}}}))
    prices = plan.marginal_price.mean(["scenario", "day", "hour"])
    assert prices.sel(carrier="heat").values == approx([0.05] * (len(nodes) - 1) + [4])
    assert prices.sel(carrier="gas").values == approx([0.05] * len(nodes))
