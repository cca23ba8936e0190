"""Reserve margins and N-1. The peak is 100 kW, and gas costs nothing."""

import pytest
from parts import boiler, case, cost, engine, gas, size, solar, store, tariff

import ies_cli


def site(firm, **technologies):
    plant = technologies or {"boiler": boiler(capex=1)}
    return case({"heat": [100, 20, 20, 20]}, tariffs=gas(0), technologies=plant, carriers={"heat": {"firm": firm}})


@pytest.mark.rules("firm_capacity: reserve_margin", "firm_capacity: add_peaks")
def test_a_margin_is_built_on_top_of_the_peak(solve):
    plan = solve(site({"margin": 0.2}))
    assert cost(plan) == 120
    assert ies_cli.summary(plan)["firm_capacity"]["heat at site"]["needed_kw"] == 120


@pytest.mark.rules("firm_capacity: n_minus_1", "firm_capacity: largest_of_bank")
def test_a_bank_has_one_unit_to_spare(solve):
    assert cost(solve(site({"n_minus_1": True}, boiler=boiler(capex=1, capacity={"unit_size": 40})))) == 160


@pytest.mark.rules("firm_capacity: largest_whole")
def test_plant_without_units_is_lost_whole(solve):
    assert cost(solve(site({"n_minus_1": True}, **{name: boiler(capex=1) for name in "abc"}))) == 150


def test_a_large_unit_that_is_not_built_cannot_be_lost(solve):
    plant = {name: boiler(capex=1, capacity={"unit_size": kw}) for name, kw in (("small", 25), ("large", 90))}
    assert cost(solve(site({"n_minus_1": True}, **plant))) == 125


@pytest.mark.rules("firm_capacity: largest_unit.lower")
def test_a_connection_counts_and_can_be_lost(solve):
    own = site({"n_minus_1": True}, boiler=boiler(capex=1, capacity={"unit_size": 10}))
    own["tariffs"] |= {"town": tariff("heat", 1, max_import=50)}
    own["technologies"]["boiler"]["capex"] = 99
    assert size(solve(own), "boiler") == 100
    assert size(solve(own | {"carriers": {"heat": {"firm": {"margin": 0.2}}}}), "boiler") == 70


def test_stores_and_renewables_count_only_by_their_credit(solve):
    plant = {"sun": solar(0, output="heat", capacity=40), "tank": store("heat", capacity=20, discharge_rate=0.5)}
    plant |= {"boiler": boiler(capex=1)}
    assert cost(solve(site({"margin": 0.2}, **plant))) == 120
    assert cost(solve(site({"margin": 0.2, "credit": {"sun": 0.1, "tank": 1}}, **plant))) == 120 - 4 - 10


def test_a_stores_power_is_firm_only_with_the_kwh_to_give_it(solve, faults):
    plant = {"tank": store("heat", discharge_rate=0.25, power={"existing": 20, "max": 20}), "boiler": boiler(capex=1)}
    own = site({"margin": 0.2, "credit": {"tank": 1}}, **plant)
    assert "give the store a power.min_hours" in faults(own)[0]
    plant["tank"]["power"]["min_hours"] = 2
    assert cost(solve(own)) == 120 - 10


def test_a_byproduct_counts(solve):
    own = site(
        {"margin": 0.2}, boiler=boiler(capex=1), chp=engine(efficiency=0.25, byproducts={"heat": 0.5}, capacity=10)
    )
    own["carriers"]["electricity"] = {"vent": True}
    assert cost(solve(own)) == 100


def test_the_peak_is_that_after_retrofits_wherever_it_then_falls(solve):
    own = site({"margin": 1})
    saves = {"heat": {"daily": [0.9, 0, 0, 0]}}
    own["buildings"]["house"]["retrofit"] = {"wall": {"thick": {"capex": 100, "lifetime": 1, "saves": saves}}}
    assert cost(solve(own)) == 100 + 2 * 20


def test_nodes_share_a_reserve_only_through_a_link(solve):
    own = site({"n_minus_1": True}, boiler=boiler(capex=1, capacity={"unit_size": 50}))
    own["buildings"] = {node: {"node": node, "demand": {"heat": 100}} for node in "ab"}
    assert cost(solve(own)) == 300
    assert cost(solve(own | {"links": {"pipe": {"carrier": "heat", "between": ["a", "b"], "capacity": 99}}})) == 250


def test_a_reserve_that_cannot_be_had_is_named(solve):
    with pytest.raises(ies_cli.InfeasibleError, match=r"carriers\.heat\.firm; the plant on offer falls short by 10 kW"):
        solve(site({"margin": 0.2}, boiler=boiler(capacity=110)))


def test_a_given_design_is_run_whatever_its_reserve(write):
    plan = ies_cli.run(write(site({"margin": 0.2})))
    year = ies_cli.verify(plan, settings={"buildings.house.demand.heat": 110})
    assert (size(year, "boiler"), year.attrs["status"], year.reserve_peak.item()) == (120, "optimal", 110)


def test_a_credit_for_what_does_not_give_the_carrier_is_refused(faults):
    assert "did you mean boiler?" in faults(site({"credit": {"bolier": 1}}))[0]
