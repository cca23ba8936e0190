"""The one day of these cases stands for 12, so each month is that day: 1 kW all day is 24 kWh a month."""

import pandas as pd
import pytest
from parts import case, cost, engine, gas, grid, size, solar, steps, store, tariff

import ies_cli
from ies_cli.results.audit import violations

MONTHLY = {"days": {"day": 12}, "step_hours": 6}
YEAR = {"typical_days": 1, "step_hours": 6}


def billed(demand, time=MONTHLY, price=1, technologies=None, fuel=None, **keys):
    tariffs = grid(price, **keys) | (gas(fuel) if fuel else {})
    return case({"electricity": demand}, time=time, tariffs=tariffs, technologies=technologies or {})


def tiers(*rates_and_ends):
    *lower, last = rates_and_ends
    return {
        "tiers": [{"rate": r, "up_to": end} for r, end in zip(lower[::2], lower[1::2], strict=True)] + [{"rate": last}]
    }


def by_month(**values):
    rest = values.pop("rest")
    return {"time_of_use": [*({"months": m, "value": v} for m, v in values.items()), {"value": rest}]}


def months(plan, part):
    return steps(plan.bill.sel(tariff="grid", bill_part=part))


@pytest.fixture
def run(write):
    return lambda case: ies_cli.run(write(case), gap=0, method="direct")


def test_standing_charges_go_by_the_days_of_each_month_and_by_meter(run):
    site = billed(0, YEAR | {"year": 2024}, standing_charge={"per_day": 1, "per_month": 10, "per_year": 1200})
    site["buildings"]["shed"] = {"node": "yard", "demand": {"electricity": 1}}
    plan = run(site)
    assert cost(plan, "standing_charges") == 2 * (366 + 120 + 1200)
    assert steps(plan.bill.sel(bill_part="standing_charges", node="yard", month=[1, 2])) == [141, 139]


def test_a_plain_tariff_has_a_bill_and_nothing_new(run):
    plan = run(billed(1, demand_charge=2))
    assert (months(plan, "energy"), months(plan, "demand_charges")) == ([24] * 12, [2] * 12)
    assert "standing_charges" not in plan.cost_part
    assert "charge" not in plan.dims


@pytest.mark.rules("charges: in_tier.upper", "charges: billed_energy", "subperiods: mean")
def test_a_rising_tier_is_left_to_the_engine(solve):
    # Of 240 kWh, 100 cost 1 from the grid and the rest 2 from the engine, against 3.
    plan = solve(billed(10, price=0, technologies={"engine": engine()}, fuel=2, energy_charges={"a": tiers(1, 100, 3)}))
    assert cost(plan) == 12 * (100 + 140 * 2)


@pytest.mark.parametrize(("kw", "monthly"), [(5, 120 * 2), (20, 100 * 3 + 380 * 1)])
def test_a_falling_tier_must_be_earned(solve, kw, monthly):
    # The grid beats the engine only above 200 kWh. Without the binary every kWh would cost 1.
    site = billed(kw, price=0, technologies={"engine": engine()}, fuel=2, energy_charges={"a": tiers(3, 100, 1)})
    assert cost(solve(site)) == 12 * monthly


@pytest.mark.parametrize(("kw", "monthly"), [(2, 48 * 2), (10, 200 + 400 + 40), (20, 200 + 400 + 100 + 180 * 3)])
def test_tiers_that_rise_and_fall(run, kw, monthly):
    assert cost(run(billed(kw, price=0, energy_charges={"a": tiers(2, 100, 4, 200, 1, 300, 3)}))) == 12 * monthly


@pytest.mark.parametrize("netting", [{}, {"net_metering": "month"}])
def test_a_falling_tier_needs_no_limit_on_a_meter_that_also_exports(run, netting):
    # Any amount could be bought, stored and sold, so only its cost bounds the last tier.
    keys = {"energy_charges": {"a": tiers(3, 100, 1)}, "export_price": 0.5} | netting
    assert cost(run(billed(10, price=0, technologies={"battery": store(capex=1)}, **keys))) == 12 * (300 + 140)


def test_tiers_count_the_kwh_in_their_window_and_add_to_the_price(run):
    # Half of the second step lies in the window: 30 kWh.
    assert cost(run(billed(10, energy_charges={"a": {"hours": "6-9"} | tiers(0, 20, 5)}))) == 12 * (240 + 10 * 5)


@pytest.mark.parametrize("days", [1, "all"])
def test_a_day_counts_in_each_month_by_its_dates(solve, days):
    plan = solve(billed(1, YEAR | {"typical_days": days}, price=0, energy_charges={"a": tiers(0, 720, 1)}))
    assert months(plan, "energy") == [24, 0, 24, 0, 24, 0, 24, 24, 0, 24, 0, 24]


def test_daily_tiers_grow_with_the_month(run):
    plan = run(billed(1, YEAR, price=0, energy_charges={"a": tiers(0, 20, 1) | {"daily_tiers": True}}))
    assert steps(plan.bill.sel(bill_part="energy", month=[1, 2])) == [4 * 31, 4 * 28]


def test_tiers_are_filled_in_each_scenario(solve):
    scenarios = {"low": {"probability": 0.5}, "high": {"probability": 0.5, "scale": {"buildings.*.demand": 3}}}
    site = billed(5, price=0, energy_charges={"a": tiers(1, 240, 3)}) | {"uncertainty": {"scenarios": scenarios}}
    assert cost(solve(site)) == 12 * (120 + 240 + 120 * 3) / 2


@pytest.mark.rules("charges: billed_peak", "subperiods: highest")
def test_a_store_shaves_the_peak_in_the_window_only(solve):
    # The 24 kWh cost 24 a year, and save 4 x 12.
    charges = {"evening": {"hours": "18-24", "rate": 1}}
    plan = solve(billed([9, 9, 9, 4], technologies={"battery": store(capex=1)}, demand_charges=charges))
    assert (size(plan, "battery"), cost(plan, "demand_charges")) == (24, 0)


def test_falling_demand_tiers_need_no_limit_on_any_size(solve):
    # Flat at 10 kW takes 54 kWh, and saves 9 x 2 a month.
    site = billed([7, 7, 7, 19], technologies={"battery": store(capex=1)}, demand_charges={"a": tiers(5, 8, 2)})
    plan = solve(site)
    assert (size(plan, "battery"), cost(plan, "demand_charges")) == (54, 12 * (8 * 5 + 2 * 2))


def test_windows_split_the_typical_days(run):
    charges = {"a": {"months": "6-8", "weekdays": "mon-fri", "rate": 1}}
    plan = run(billed(10, YEAR, demand_charges=charges))
    assert sorted(plan.day_weight.values) == [66, 299]
    assert months(plan, "demand_charges") == [0] * 5 + [10] * 3 + [0] * 4


@pytest.mark.parametrize(
    ("keys", "kw"),
    [
        ({"ratchet": {"share": 0.5}}, [50] * 10 + [100, 50]),
        ({"ratchet": {"share": 0.5, "lookback": 2}}, [50] + [10] * 9 + [100, 50]),
        ({"ratchet": {"share": 0.5, "months": "6-9"}}, [10] * 10 + [100, 10]),
        ({"ratchet": {"share": 0.5}, "months": "1-2"}, [50, 50] + [0] * 10),
    ],
)
def test_ratchets(run, keys, kw):
    plan = run(billed(by_month(nov=100, rest=10), YEAR, demand_charges={"a": {"rate": 1} | keys}))
    assert months(plan, "demand_charges") == kw


def test_a_ratchet_makes_shaving_one_month_pay(solve):
    # A kW less in November saves 1 + 11 x 0.5 down to 20 kW, and then only 1.
    charges = {"a": {"rate": 1, "ratchet": {"share": 0.5}}}
    site = billed(by_month(nov=100, rest=10), YEAR, 1, {"engine": engine(capex=3)}, 1.001, demand_charges=charges)
    site["technologies"]["engine"]["capacity"] = {"max": 95}
    site["technologies"]["engine"]["variable_om"] = 0.001
    assert size(solve(site), "engine") == 80


SUN = {"pv": solar([0, 1, 1, 0], capacity=10)}


@pytest.mark.parametrize(("kw", "energy", "export"), [(8, 72, 0), (4, 0, -24 * 0.25)])
def test_net_metering_pays_the_export_price_only_for_the_surplus(solve, kw, energy, export):
    plan = solve(billed(kw, technologies=SUN, net_metering="month", export_price=0.25))
    assert (cost(plan, "energy"), cost(plan, "export")) == (12 * energy, 12 * export)


@pytest.mark.rules("netting: net_imported")
def test_exports_cancel_only_imports_of_the_same_price(run):
    # The 36 kWh of noon cancel the 24 of the night, and those of the afternoon leave the evening's alone.
    assert cost(run(billed(4, price=[1, 1, 2, 3], technologies=SUN, net_metering="month"))) == 12 * 24 * 3


@pytest.mark.parametrize(("period", "kwh"), [("month", 24 * 334), ("year", 24 * 334 - 48 * 31)])
def test_the_netting_period(solve, period, kwh):
    july = {"pv": solar(by_month(jul=1, rest=0), capacity=3)}
    assert cost(solve(billed(1, YEAR, technologies=july, net_metering=period))) == kwh


@pytest.mark.parametrize(("rates", "monthly"), [((1, 50, 3), 50 + 22 * 3), ((3, 50, 1), 150 + 22)])
def test_tiers_count_net_kwh(solve, rates, monthly):
    site = billed(8, price=0, technologies=SUN, net_metering="month", energy_charges={"a": tiers(*rates)})
    assert cost(solve(site)) == 12 * monthly


@pytest.mark.rules("minimum: top_up", "subperiods: mean.lower")
def test_a_minimum_ends_the_worth_of_saving(solve):
    # Each kW of sun saves 24 + 2 a month, until the bill of 265 is down to 135.
    keys = {"minimum_charge": {"per_month": 135}, "standing_charge": {"per_month": 5}, "demand_charge": 2}
    plan = solve(billed(10, technologies={"pv": solar(1, capex=100)}, **keys))
    assert (size(plan, "pv"), cost(plan)) == (5, 500 + 12 * 135)


def test_the_annual_minimum_counts_the_monthly_ones_and_is_billed_in_december(solve):
    keys = {"minimum_charge": {"per_month": 30, "per_year": 400}, "demand_charges": {"a": tiers(2, 5, 1)}}
    plan = solve(billed(1, **keys))
    assert (months(plan, "minimum_charges"), cost(plan, "demand_charges")) == ([4] * 11 + [44], 24)


def test_a_minimum_holds_against_exports(run):
    keys = {"minimum_charge": {"per_month": 5}, "standing_charge": {"per_month": 10}, "export_price": 1}
    assert cost(run(billed(1, technologies=SUN, **keys))) == 12 * 5


def test_an_outage_has_no_bill(run):
    site = billed(1, technologies={"engine": engine()}, fuel=9, standing_charge={"per_month": 1})
    site["tariffs"]["grid"] |= {"demand_charges": {"a": tiers(2, 5, 1)}, "minimum_charge": {"per_month": 30}}
    assert float(run(site | {"outages": {"storm": {"hours": 6, "start": 6}}}).bill.sum()) == pytest.approx(360)


def test_the_audit_bills_for_itself(run):
    plan = run(billed(10, demand_charges={"a": tiers(2, 5, 1)}))
    assert "a bill does not follow" in violations(plan.assign(tier_start=plan.tier_start * 1.5))[0]


def test_bills_csv_adds_up_to_the_costs(ies, write, tmp_path):
    site = billed(8, YEAR, technologies=SUN, export_price=0.5, standing_charge={"per_day": 1}, demand_charge=3)
    site["tariffs"]["spare"] = tariff("electricity", 9, energy_charges={"a": {"rate": 1}})
    assert ies("run", write(site), "--out", "out").code == 0
    bills, costs = (pd.read_csv(tmp_path / "out" / name) for name in ("bills.csv", "costs.csv"))
    assert bills.total.sum() == pytest.approx(costs.cost.sum())
    january = bills.iloc[0][["imported_kwh", "exported_kwh", "peak_kw", "total"]].tolist()
    assert january == [96 * 31, 24 * 31, 8, (96 - 12 + 1) * 31 + 24]


@pytest.mark.parametrize(
    ("holiday", "date"),
    [("12-25", "12-25"), ("2023-04-07", "04-07"), ("last mon of may", "05-29"), ("4th Thursday in November", "11-23")],
)
def test_holidays(write, holiday, date):
    price = {"time_of_use": [{"weekdays": "mon-fri", "holidays": False, "value": 2}, {"value": 1}]}
    inputs = ies_cli.read_inputs(write(billed(1, YEAR | {"holidays": [holiday, "02-29", "2022-03-01"]}, price)))
    prices = inputs.tariff_price.isel(day=inputs.stands_in, hour=0, tariff=0)
    assert (prices.sel(date=f"2023-{date}"), (prices == 2).sum()) == (1, 259)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"energy_charges": {"a": {"hours": "1-2"}}}, "energy_charges.a: give either a rate or tiers"),
        ({"energy_charges": {"a": tiers(1, 9, 2, 5, 3)}}, "must rise from tier to tier"),
        ({"energy_charges": {"a": {"tiers": [{"rate": 1, "up_to": 5}]}}}, "but the last"),
        ({"demand_charges": {"a": {"rate": -1}}}, "must be at least 0"),
        ({"demand_charges": {"a": {"rate": 1, "hours": "1-2", "windows": [{}]}}}, "stands in place of hours"),
        ({"demand_charges": {"a": {"rate": 1, "ratchet": {"share": 1}}}}, "demand_charges.a: months, weekdays"),
        ({"demand_charges": {"a": {"rate": 1, "holidays": True}}, "time": YEAR}, "time.holidays has no date in 2023"),
        ({"time": YEAR | {"holidays": ["25-12"]}}, "holidays.0: 25-12 is not a month and a day"),
        ({"net_metering": "month", "export_price": 2}, "net_metering: a surplus must earn from 0 up to"),
        ({"net_metering": "year", "energy_charges": {"a": {"rate": 1}}}, "net by month"),
    ],
)
def test_faults(faults, keys, message):
    (fault,) = faults(billed(1, **keys))
    assert message in fault


def test_a_minimum_on_series_without_a_time_of_day(solve):
    assert cost(solve(case({"electricity": 10}, tariffs=grid(minimum_charge={"per_month": 10})))) == 240
