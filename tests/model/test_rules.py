"""Every rule of the model has a test that fails without it. Those that the other files leave over are here."""

import ast
from pathlib import Path

import pytest
from model_rules import all_rules
from parts import case, converter, cost, engine, gas, grid, solar, steps, store
from pytest import approx
from xarray import DataArray

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.model.build import Model
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.highs import Highs
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner


def test_every_rule_has_a_test():
    marked = {
        argument.value
        for file in Path(__file__).parents[1].rglob("test_*.py")
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "pytest.mark.rules"
        for argument in call.args
    }
    assert sorted(set(all_rules()) - marked) == [], "these rules have no test that is marked with them"
    assert sorted(marked - set(all_rules())) == [], "these are no rules"


def powered(demand, price=1, **technologies):
    return case({"electricity": demand}, tariffs=grid(price) | gas(0), technologies=technologies)


@pytest.mark.rules("renewable: availability", "sizing: CAPACITY.upper")
def test_a_renewable_gives_what_its_largest_size_allows(solve):
    assert cost(solve(powered(10, pv=solar(0.5, capex=1, capacity={"max": 8})))) == 8 + 6 * 24


@pytest.mark.rules("sizing: CAPACITY.lower")
def test_the_least_size_is_built_though_it_does_not_pay(solve):
    assert cost(solve(powered(10, pv=solar(0, capex=2, capacity={"min": 3})))) == 6 + 240


@pytest.mark.rules("sizing: units.integer", "sizing: whole_units")
def test_a_size_comes_in_whole_units(solve):
    assert cost(solve(powered(10, engine=engine(capex=1, capacity={"unit_size": 4})))) == 12


@pytest.mark.rules("sizing: min_if_built")
def test_what_is_built_at_all_has_its_least_size(solve):
    assert cost(solve(powered(10, engine=engine(capex=1, capacity={"min_if_built": 30})))) == 30


@pytest.mark.rules("sizing: segment_size.upper", "sizing: one_segment")
def test_a_size_lies_on_one_segment_of_a_rising_curve(solve):
    """The first 5 kW cost 1 each, and 20 kW cost 100."""
    plant = engine(capex_curve=[[5, 1], [20, 5]], capacity={"max": 20})
    assert cost(solve(powered(20, price=9, engine=plant))) == 100


@pytest.mark.rules("retrofit: option_taken.integer")
def test_a_retrofit_is_not_taken_in_part(solve):
    """Half of it would be enough to do without the dear tariff."""
    site = case({"electricity": 10}, tariffs=grid(0, max_import=8) | {"dear": {"carrier": "electricity", "price": 9}})
    site["buildings"]["house"]["retrofit"] = {
        "led": {"all": {"capex": 50, "lifetime": 1, "saves": {"electricity": 0.4}}}
    }
    assert cost(solve(site)) == 50


@pytest.mark.rules("retrofit: required_option")
def test_a_fixed_retrofit_is_taken_though_it_does_not_pay(solve):
    site = powered(10)
    option = {"capex": 50, "lifetime": 1, "saves": {"electricity": 0.1}}
    site["buildings"]["house"] |= {"retrofit": {"led": {"all": option}}, "fix": {"led": "all"}}
    assert cost(solve(site)) == 50 + 216


@pytest.mark.rules("storage: storage_capacity", "storage: min_soc")
def test_a_store_works_between_its_lowest_level_and_its_size(solve):
    site = powered([0, 0, 0, 10], [1, 9, 9, 9], battery=store(capacity=40, min_soc=0.25))
    assert cost(solve(site)) == 30 + 30 * 9


@pytest.mark.rules("storage: storage_rate")
def test_a_store_charges_no_faster_than_its_rate(solve):
    site = powered([0, 0, 0, 10], [1, 9, 9, 9], battery=store(capacity=60, charge_rate=0.1))
    assert cost(solve(site)) == 36 + 24 * 9


@pytest.mark.rules("storage: storage_charge.upper")
def test_under_the_surplus_rule_a_store_takes_nothing_from_the_grid(solve):
    plant = {"pv": solar([1, 0, 0, 0], capacity=4), "battery": store(capacity=60, charge_from="surplus")}
    assert cost(solve(powered([0, 0, 0, 10], [1, 1, 1, 9], **plant))) == 36 * 9


@pytest.mark.rules("seasonal: above_lowest")
def test_a_seasonal_store_holds_all_that_it_gives_in_its_season(solve):
    """January takes 744 kWh, and half of the store cannot be used."""
    winter = {"time_of_use": [{"months": "1", "value": 1}, {"value": 0}]}
    price = {"time_of_use": [{"months": "1", "value": 9}, {"value": 1}]}
    site = powered(winter, price, pit=store(capex=1, cycle="year", min_soc=0.5))
    assert cost(solve(site | {"time": {"typical_days": 1, "step_hours": 6}})) == 744 + 2 * 744


@pytest.mark.rules("tariff: exported.upper")
def test_exports_have_their_limit(solve):
    site = case(tariffs=grid(9, export_price=1, max_export=3), technologies={"pv": solar(1, capacity=10)})
    assert cost(solve(site)) == -72


def tiered(demand, **keys):
    """A month has twice the demand in kWh. The first 10 cost 3 each, and any more 1; the engine's cost 2."""
    meter = grid(0, energy_charges={"e": {"tiers": [{"up_to": 10, "rate": 3}, {"rate": 1}]}}, **keys)
    return case({"electricity": demand}, tariffs=meter | gas(2), technologies={"engine": engine(capacity=50)})


@pytest.mark.rules("charges: tiers_below_full", "charges: only_if(part)")
def test_a_cheaper_tier_opens_only_once_those_below_are_full(solve):
    assert cost(solve(tiered(8))) == 12 * 16 * 2


@pytest.mark.rules("charges: tier_reached.integer")
def test_and_not_in_part(solve):
    site = tiered(8)
    site["tariffs"]["grid"]["max_import"] = 50
    site["technologies"]["heater"] = converter("electricity", "heat", capacity=50)
    assert cost(solve(site | {"carriers": {"heat": {"vent": True}}})) == 12 * 16 * 2


@pytest.mark.rules("charges: net_within_imports")
def test_falling_tiers_on_a_netted_meter_need_no_limit(write):
    site = tiered(12, net_metering="month")
    relaxed = Model(ies_cli.read_inputs(write(site))).problem(0)
    assert relaxation(relaxed).matrix.shape[0] == relaxed.matrix.shape[0] + len(relaxed.switches)
    assert cost(ies_cli.run(write(site), gap=0, extras=False)) == 12 * (30 + 14)


def by_hours_of_use(kw, up_to=None):
    """The first 12 kWh for each kW of peak cost 3, and any more 1. The engine's cost 2.5, and a month has 24 hours."""
    tiers = [{"up_to_per_kw": 12, "rate": 3} | ({"up_to": up_to} if up_to else {}), {"rate": 1}]
    meter = grid(0, energy_charges={"e": {"tiers": tiers}}, max_import=50)
    site = case({"electricity": kw}, tariffs=meter | gas(2.5), technologies={"engine": engine(capacity=50)})
    return site | {"time": {"days": {"day": 12}, "step_hours": 6}}


@pytest.mark.rules(
    "charges: tiers_fill_peak",
    "charges: only_if(lacking)",
    "charges: reached_or_short",
    "charges: short_of_peak.integer",
)
def test_tiers_by_the_peak_leave_the_peak_to_the_engine(solve):
    assert cost(solve(by_hours_of_use([2, 2, 10, 2]))) == 12 * (24 * 3 + 24 * 1 + 48 * 2.5)


@pytest.mark.rules("charges: reached_by_amount")
def test_such_a_tier_ends_at_its_kwh_if_that_is_less(solve):
    assert cost(solve(by_hours_of_use([2, 2, 10, 2], up_to=90))) == 12 * (24 * 3 + 24 * 1 + 48 * 2.5)
    assert cost(solve(by_hours_of_use([2, 2, 10, 2], up_to=30))) == 12 * (30 * 3 + 66 * 1)


def rolling_over(price, capex):
    """1 kW all year. The sun shines in March alone, and gives 744 kWh a kW."""
    sun = solar({"time_of_use": [{"months": 3, "value": 1}, {"value": 0}]}, capacity={"max": 2}, capex=capex)
    meter = grid(price, net_metering="rollover")
    return case({"electricity": 1}, tariffs=meter, technologies={"pv": sun}, time={"typical_days": 1, "step_hours": 6})


@pytest.mark.rules("netting: carried_over")
def test_a_surplus_is_carried_into_the_next_months(solve):
    plan = solve(rolling_over(1, 700))
    assert steps(plan.bill.sum("bill_part").sel(month=[2, 3, 4, 5])) == [28 * 24, 0, 0, 30 * 24]
    assert cost(plan) == (365 - 62) * 24 + 2 * 700


DEAR_FROM_JUNE = {"time_of_use": [{"months": "6-12", "value": 2}, {"value": 1}]}


@pytest.mark.rules("netting: never_both(credit)")
def test_credit_is_not_kept_for_a_dearer_month(write):
    plan = ies_cli.run(write(rolling_over(DEAR_FROM_JUNE, 800)), gap=0, method="direct", extras=False)
    assert cost(plan) == 151 * 24 + 214 * 48


@pytest.mark.rules("netting: credit_or_debit", "netting: only_if(credit)", "netting: only_if(net)")
@pytest.mark.rules("netting: in_credit.integer", "netting: in_debit.integer")
def test_and_the_master_sees_to_that_by_itself(write, monkeypatch):
    monkeypatch.setattr("ies_cli.solve.search.Search._search_the_rest", lambda *_: None)
    plan = ies_cli.run(write(rolling_over(DEAR_FROM_JUNE, 800)), gap=1e-4, method="decompose", extras=False)
    assert (cost(plan), float(plan.bound)) == (151 * 24 + 214 * 48, pytest.approx(151 * 24 + 214 * 48, 1e-4))


def across(**keys):
    """Each node has 10 kW of sun in one step and needs them in the other's."""
    return case(
        buildings={
            "a": {"node": "a", "demand": {"electricity": {"daily": [0, 10, 0, 0]}}},
            "b": {"node": "b", "demand": {"electricity": {"daily": [8, 0, 0, 0]}}},
        },
        tariffs=grid(),
        technologies={
            "east": solar([1, 0, 0, 0], capacity=10, at="a"),
            "west": solar([0, 1, 0, 0], capacity=10, at="b"),
        },
        links={"cable": {"carrier": "electricity", "between": ["a", "b"], "direction": "choose", "lifetime": 1} | keys},
    )


@pytest.mark.rules("link: link_runs.integer", "link: only_if(reach)", "link: link_direction", "link: link_reach")
def test_a_chosen_direction_is_the_only_one(solve):
    assert cost(solve(across(capacity=100))) == 48


@pytest.mark.rules("link: link_shares")
def test_and_has_to_be_paid_for(solve):
    assert cost(solve(across(capex=1, capacity={"max": 100}))) == 48 + 10


def parked(price, **keys):
    """It comes at 06:00 with 30 of its 100 kWh, and wants 90 at midnight."""
    car = {"type": "ev_fleet", "vehicles": 1, "battery": 100, "arrival": 6, "departure": 24, "arrival_soc": 0.3}
    return powered(20, price, car=car | {"charger_power": 20} | keys)


@pytest.mark.rules("ev_fleet: vehicle_charge.upper")
def test_a_vehicle_takes_no_more_than_its_charger_gives(solve):
    assert cost(solve(parked([0, 1, 2, 3], charger_power=5))) == 720 + 30 + 60


@pytest.mark.rules("ev_fleet: vehicle_charge.lower")
def test_an_uncontrolled_vehicle_charges_at_any_price(solve):
    assert cost(solve(parked([0, 5, 1, 1], mode="uncontrolled"))) == 840 + 300


@pytest.mark.rules("ev_fleet: vehicle_discharge.upper")
def test_a_vehicle_gives_no_more_than_its_discharge_power(solve):
    assert cost(solve(parked([0, 9, 1, 1], mode="v2g", discharge_power=1))) == 1320 - 54 + 66


@pytest.mark.rules("ev_fleet: vehicle_level.lower", "ev_fleet: vehicle_level.upper")
def test_a_vehicle_stays_between_its_lowest_and_highest_charge(solve):
    """It gives 20 kWh, takes 90, and gives 10."""
    assert cost(solve(parked([0, 9, 1, 5], mode="v2g"))) == 1800 - 180 + 90 - 50


@pytest.mark.rules("commitment: max_starts_per_day")
def test_even_plant_of_no_size_keeps_to_its_starts(write):
    """For any other size, the limit on the capacity that is started says the same."""
    path = write(powered(10, engine=engine(capacity=0, min_load=0.5, max_starts_per_day=1)))
    planner = Planner(prepare(check_case(read_source(path))), Runner())
    with pytest.raises(ies_cli.InfeasibleError):
        planner.solve(planner.instance(fixed={"converter_on": DataArray([1, 0, 1, 0], dims="hour")}), explain=False)


# The rules below cut off no plan. They keep the relaxation, on which the bounds rest, close to the truth.


def relaxed_cost(write, site):
    highs = Highs(relaxation(Model(ies_cli.read_inputs(write(site))).problem(0)))
    highs.run()
    return approx(highs.objective)


@pytest.mark.rules("commitment: capacity_started", "commitment: max_capacity_started")
def test_the_relaxation_limits_the_capacity_that_is_started(write):
    plant = engine(capex=2, capacity={"max": 1000}, min_load=0.5, max_starts_per_day=1)
    assert relaxed_cost(write, powered([10, 0, 10, 0], engine=plant)) == 40


@pytest.mark.rules("sizing: built.lower")
def test_the_relaxation_pays_the_lump_sum_of_what_has_to_be_built(write):
    assert (
        relaxed_cost(write, powered(10, engine=engine(capex=99, fixed_capex=50, capacity={"min": 1})))
        == 99 + 50 + 9 * 24
    )


@pytest.mark.rules("sizing: units.upper")
def test_the_relaxation_stops_at_the_last_whole_unit(write):
    assert relaxed_cost(write, powered(10, engine=engine(capacity={"unit_size": 4, "max": 9}))) == 48


@pytest.mark.rules("chance: limit_failures.lower")
def test_the_relaxation_counts_a_day_that_is_sure_to_fail(write):
    """The only day that may fail is the one on which the vehicle leaves too soon, so on the other it is charged."""
    site = parked(1, charger_power=4, departure={"uniform": [12, 24]}, chance={"risk": 0.5}, seed=4)
    site["time"] = {"days": {"a": 1, "b": 1}, "step_hours": 6}
    site["tariffs"]["grid"]["price"] = {"days": {"a": [5] * 4, "b": [1] * 4}}
    assert (ies_cli.read_inputs(write(site)).vehicle_least_short > 0).sum() == 1
    assert relaxed_cost(write, site) == 6 * 480 + 5 * 60
