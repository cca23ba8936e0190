"""A store whose kW are sized apart from its kWh. All is needed in the last step, and cheap only in the first."""

import pytest
from parts import case, cost, grid, size, store

import ies_cli


def site(**keys):
    return case({"electricity": [0, 0, 0, 10]}, tariffs=grid([1, 9, 9, 9]), technologies={"battery": store(**keys)})


@pytest.mark.rules("storage: storage_power")
def test_kw_and_kwh_are_each_paid_for(solve):
    plan = solve(site(capex=1, power={"capex": 2, "fixed_om": 1, "existing": 4}))
    assert (size(plan, "battery"), size(plan, "battery_power"), cost(plan)) == (60, 10, 60 + 60 + 12 + 10)


@pytest.mark.rules("storage: storage_min_hours")
def test_the_least_hours_add_kwh(solve):
    assert size(solve(site(capex=1, power={"capex": 1, "min_hours": 8})), "battery") == 80


@pytest.mark.rules("storage: storage_max_hours")
def test_the_most_hours_add_kw(solve):
    assert size(solve(site(capex=1, power={"capex": 1, "max_hours": 2})), "battery_power") == 30


def test_a_rate_holds_only_where_it_is_written(write, solve):
    assert cost(solve(site(capacity=60, power={}, charge_rate=0.1))) == 36 + 24 * 9
    assert ies_cli.read_inputs(write(site(power={}))).storage_charge_rate.item() == float("inf")


def test_a_store_is_filled_to_its_max_soc(solve):
    assert cost(solve(site(capacity=40, min_soc=0.25, max_soc=0.75))) == 20 + 40 * 9


def test_its_power_counts_as_its_own_cost_and_investment(write):
    plan = ies_cli.run(write(site(capex="1000 EUR/MWh", power={"capex": "2000 EUR/MW", "max": "0.02 MW"})))
    assert ies_cli.summary(plan)["business_case"]["extra_investment"] == pytest.approx(80)
    own = plan.sel(asset="battery at site")
    assert (float(own.asset_own_cost), float(own.asset_full_load_hours)) == pytest.approx((80 / 60, 6))


def test_it_breaks_even_at_a_capex_that_leaves_its_power_paid(write):
    """Each kWh saves 8, and takes a sixth of a kW at 12."""
    curve = ies_cli.value(write(site(capex=9, power={"capex": 12})), capacities=[60], jobs=1)
    assert float(curve.break_even_capex.max()) == pytest.approx(6)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"min_soc": 0.6, "max_soc": 0.5}, "max_soc: 0.5 is below the min_soc"),
        ({"power": {"min_hours": 4, "max_hours": 2}}, "power.max_hours: 2 is below"),
        ({"power": {"existing": 4, "max": 2}}, "power.max: 2 is below the existing"),
        ({"capacity": 10, "power": {"existing": 10, "min_hours": 2}}, "power.min_hours: the existing 10 kW"),
        ({"capacity": 10, "power": {"max": 1, "max_hours": 2}}, "power.max_hours: the least capacity"),
    ],
)
def test_limits_that_contradict_each_other_are_refused(faults, keys, said):
    assert said in faults(site(**keys))[0]
