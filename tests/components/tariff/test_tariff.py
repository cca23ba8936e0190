import pytest
from parts import case, cost, gas, grid, size, solar, steps, tariff
from parts import engine as generator


@pytest.mark.rules("tariff: imported.upper")
def test_max_import_and_a_second_tariff(solve):
    tariffs = grid(1, max_import=6) | {"backup": tariff("electricity", 3)}
    assert cost(solve(case({"electricity": 10}, tariffs=tariffs))) == (6 + 4 * 3) * 24


@pytest.mark.parametrize(
    ("keys", "earned"), [({}, 0), ({"export_price": 0.5}, -72), ({"export_price": 0.5, "max_export": 2}, -24)]
)
def test_export(solve, keys, earned):
    plan = solve(case({"electricity": 4}, tariffs=grid(**keys), technologies={"pv": solar(1, capacity=10)}))
    assert cost(plan, "export") == earned


@pytest.mark.parametrize(
    "tariffs", [grid(1, export_price=2), grid(1) | {"feed_in": {"carrier": "electricity", "export_price": 2}}]
)
@pytest.mark.rules("build: init", "tariff: never_both(imports)")
def test_a_meter_runs_one_way(solve, tariffs):
    # Selling all 10 kW while buying the 4 would give -384.
    plan = solve(case({"electricity": 4}, tariffs=tariffs, technologies={"pv": solar(1, capacity=10)}))
    assert cost(plan) == -6 * 2 * 24


def test_a_meter_runs_one_way_with_no_limit_on_any_size(solve):
    # Used on site a kW saves 24, and sold it earns 48: neither pays for it.
    plan = solve(case({"electricity": 4}, tariffs=grid(1, export_price=2), technologies={"pv": solar(1, capex=60)}))
    assert (size(plan, "pv"), cost(plan)) == (0, 96)


@pytest.mark.parametrize(("credit", "tonnes"), [({}, 0.06), ({"export_credit": 0.25}, 0.03)])
def test_exports_earn_no_credit_unless_asked(solve, credit, tonnes):
    tariffs = grid(1, emissions=0.5, export_price=0.1, **credit)
    plan = solve(case({"electricity": 10}, tariffs=tariffs, technologies={"pv": solar([0, 0, 1, 1], capacity=20)}))
    assert float(plan.emissions) == pytest.approx(tonnes)


@pytest.mark.rules("tariff: monthly_peak")
def test_given_days_count_in_all_twelve_months_whatever_their_weight(solve):
    days = {"time": {"days": {"day": 100}, "step_hours": 6}}
    assert (
        cost(solve(case({"electricity": [1, 7, 1, 1]}, tariffs=grid(demand_charge=2), **days)), "demand_charges")
        == 7 * 2 * 12
    )


@pytest.mark.parametrize("days", ["all", 2])
def test_each_month_has_its_own_peak(solve, days):
    demand = {"time_of_use": [{"months": 7, "hours": "12-18", "value": 30}, {"value": 10}]}
    plan = solve(
        case({"electricity": demand}, tariffs=grid(demand_charge=2), time={"typical_days": days, "step_hours": 6})
    )
    assert cost(plan, "demand_charges") == (30 + 11 * 10) * 2


def test_a_demand_charge_is_weighted_by_probability(solve):
    scenarios = {
        "low": {"probability": 0.75},
        "high": {"probability": 0.25, "scale": {"buildings.*.demand.electricity": 3}},
    }
    plan = solve(case({"electricity": 10}, tariffs=grid(demand_charge=1), uncertainty={"scenarios": scenarios}))
    assert cost(plan, "demand_charges") == 15 * 12


def clean_or_cheap(**keys):
    """The grid costs 1 and emits 1 kg a kWh; the engine costs 2 and emits nothing."""
    return case(
        {"electricity": 10}, tariffs=grid(1, emissions=1) | gas(2), technologies={"engine": generator()}, **keys
    )


@pytest.mark.parametrize(("tax", "total"), [(500, 360), (1500, 480)])
def test_the_tax_is_per_tonne(solve, tax, total):
    assert cost(solve(clean_or_cheap(carbon_tax=tax))) == total


@pytest.mark.rules("build: problem")
def test_the_cap_limits_expected_emissions(solve):
    # Expected demand is 360 kWh, and all of the 0.2 t is best spent where the engine is dear.
    dear = {"probability": 0.5, "scale": {"buildings.house.demand.electricity": 2, "tariffs.gas.price": 2}}
    plan = solve(
        clean_or_cheap(carbon_cap=0.2, uncertainty={"scenarios": {"cheap": {"probability": 0.5}, "dear": dear}})
    )
    assert cost(plan) == 0.5 * 240 * 2 + 0.5 * (400 + 80 * 4)
    assert steps(plan.imported.sel(tariff="grid").sum("hour") * 6) == [0, 400]
