import json
from calendar import monthrange
from datetime import date
from hashlib import sha256

import numpy as np
import pytest
from parts import case, cost, solar, steps

import ies_cli

YEAR = {"typical_days": 1, "step_hours": 6}
ALWAYS = [[0] * 24] * 12
FLAT = {"energyratestructure": [[{"rate": 1}]], "energyweekdayschedule": ALWAYS, "energyweekendschedule": ALWAYS}
FLAT_DEMAND = {"flatdemandstructure": [[{"rate": 1}]], "flatdemandmonths": [0] * 12}


@pytest.fixture
def site(tmp_path):
    def site(rate, demand=1, encoding="utf-8", time=YEAR, urdb="rate.json", **keys):
        text = rate if isinstance(rate, str) else json.dumps(rate, ensure_ascii=False)
        (tmp_path / "rate.json").write_text(text, encoding=encoding)
        return case({"electricity": demand}, time=time, tariffs={"grid": {"urdb": urdb, **keys}})

    return site


@pytest.fixture
def run(write):
    return lambda case: ies_cli.run(write(case), gap=0, method="direct")


def through_tiers(amount, tiers):
    total, start = 0, 0
    for tier in tiers:
        end = tier.get("max", np.inf)
        total += tier["rate"] * max(min(amount, end) - start, 0)
        start = end
    return total


def bill_by_hand(rate, month, kw):
    """`kw` has the net draw of each date and hour. Only what the two public files use."""
    kwh, peaks = {}, {}
    for day in range(1, monthrange(2023, month)[1] + 1):
        today = date(2023, month, day)
        kind = "weekday" if today.weekday() < 5 else "weekend"
        for hour, load in enumerate(kw[today.timetuple().tm_yday - 1]):
            period = int(rate[f"energy{kind}schedule"][month - 1][hour])
            kwh[period] = kwh.get(period, 0) + (load if "dgrules" in rate else max(load, 0))
            period = int(rate[f"demand{kind}schedule"][month - 1][hour])
            peaks[period] = max(peaks.get(period, 0), load)
    bill = sum(through_tiers(amount, rate["energyratestructure"][period]) for period, amount in kwh.items())
    bill += sum(through_tiers(peak, rate["demandratestructure"][period]) for period, peak in peaks.items())
    if "flatdemandmonths" in rate:
        bill += through_tiers(
            max(peaks.values()), rate["flatdemandstructure"][int(rate["flatdemandmonths"][month - 1])]
        )
    return bill + rate.get("fixedmonthlycharge", 0) + rate.get("fixedchargefirstmeter", 0) * day


@pytest.mark.parametrize("name", ["urdb-tou.json", "urdb-tiers.json"])
def test_the_public_rates_give_the_bills_worked_by_hand(shared, tmp_path, run, name):
    # The load grows through the year, so that months lie on both sides of every tier, and the first have a surplus.
    load = np.linspace(5, 170, 365)[:, None] * np.random.default_rng(1).uniform(0.3, 1, (365, 24))
    np.savetxt(tmp_path / "load.csv", load.ravel(), header="kW", comments="")
    sun = [0] * 8 + [1] * 9 + [0] * 7
    file = shared / "data" / "tariffs" / name
    site = case({"electricity": {"file": "load.csv"}}, time={"typical_days": "all"})
    plan = run(site | {"tariffs": {"grid": {"urdb": str(file)}}, "technologies": {"pv": solar(sun, capacity=40)}})
    expected = [bill_by_hand(json.loads(file.read_text()), m, load - 40 * np.array(sun)) for m in range(1, 13)]
    assert plan.bill.sum("bill_part").values.ravel() == pytest.approx(expected, rel=1e-7)
    assert cost(plan) == sum(expected)
    assert json.loads(plan.attrs["input_hashes"])[str(file)] == sha256(file.read_bytes()).hexdigest()


def test_adjustments_and_daily_tiers(site, run):
    tiers = [[{"rate": 1, "adj": 0.5, "max": 20, "unit": "kWh daily"}, {"rate": 3, "unit": "kWh daily"}]]
    plan = run(site(FLAT | {"energyratestructure": tiers, "fueladjustmentsmonthly": [0.25] + [0] * 11}))
    assert steps(plan.bill.sel(bill_part="energy", month=[1, 2])) == [31 * (30 + 12 + 6), 28 * (30 + 12)]


def test_lookback(site, run):
    demand = {"time_of_use": [{"months": 7, "value": 100}, {"value": 10}]}
    plan = run(site(FLAT | FLAT_DEMAND | {"lookbackPercent": 0.5, "lookbackRange": 2}, demand))
    assert cost(plan, "demand_charges") == 100 + 2 * 50 + 9 * 10


def test_a_ratchet_for_each_month(site, run):
    demand = {"time_of_use": [{"months": 7, "value": 100}, {"value": 10}]}
    plan = run(site(FLAT | FLAT_DEMAND | {"demandratchetpercentage": [0.5] * 3 + [0] * 8 + [0.8]}, demand))
    assert steps(plan.bill.sel(bill_part="demand_charges")) == [50, 50, 50, 10, 10, 10, 100, 10, 10, 10, 10, 80]


def test_a_coincident_peak_is_billed_in_its_scheduled_hours(site, run):
    schedule = [[0] * 24] * 6 + [[0] * 12 + [1] * 6 + [0] * 6] * 6
    rate = FLAT | {"coincidentratestructure": [[{"rate": 0}], [{"rate": 5}]], "coincidentrateschedule": schedule}
    assert cost(run(site(rate, [9, 9, 2, 9])), "demand_charges") == 6 * 2 * 5


@pytest.mark.parametrize(
    ("tiers", "january"),
    [
        # The peak is 10 kW, and January has 3,534 kWh.
        ([(0.3, 200, "kWh/kW"), (0.2, 300, "kWh/kW"), (0.1, None, "kWh")], 600 + 200 + 53.4),
        ([(0.5, 500, "kWh"), (0.3, None, "kWh/kW")], 250 + 910.2),
        # The first 200 hours' use are divided by kWh.
        (
            [
                (0, 200, "kWh/kW"),
                (0.5, 500, "kWh"),
                (0.4, 9000, "kWh"),
                (0.3, 1e5, "kWh"),
                (0.2, 300, "kWh/kW"),
                (0.1, None, "kWh/kW"),
            ],
            250 + 600 + 200 + 53.4,
        ),
    ],
)
def test_tiers_in_kwh_per_kw(site, run, tiers, january):
    rate = FLAT | {"energyratestructure": [[{"rate": rate, "max": end, "unit": unit} for rate, end, unit in tiers]]}
    assert steps(run(site(rate, [3, 10, 3, 3])).bill.sel(bill_part="energy", month=[1])) == [january]


def test_what_cannot_change_the_bill_blocks_nothing(site, run):
    others = {"sourceReference": "a leaflet", "mindemand": 5, "serviceMax": 500, "flatDemandUnits": "kW"}
    others |= {"demandunits": "kVA", "rateName": "GS-2", "dgrules": "Buy All Sell All", "reviewedIn": 2024}
    rate = json.dumps({"items": [FLAT | FLAT_DEMAND | others]})
    assert cost(run(site(rate))) == cost(run(site(json.dumps(rate)))) == 8760 + 12


def test_a_rate_from_the_full_download(site, run):
    rate = {"_id": {"$oid": "a1"}, "energyRateStrux": [{"energyRateTiers": [{"rate": 2, "unit": "kWh"}]}]}
    assert cost(run(site(rate | {"energyWeekdaySched": ALWAYS, "energyWeekendSched": ALWAYS}))) == 2 * 8760


@pytest.mark.parametrize("rule", [{"dgrules": "Net Metering"}, {}])
def test_surplus_kwh_are_carried_only_where_the_case_asks(site, ies, write, run, rule):
    # From June to August there is 1 kW to spare, which lasts until the first day of December.
    sun = {"technologies": {"pv": solar({"time_of_use": [{"months": "6-8", "value": 1}, {"value": 0}]}, capacity=2)}}
    assert cost(run(site(FLAT | rule) | sun)) == 273 * 24
    assert "net_metering: rollover" in ies("validate", write(site(FLAT | rule) | sun)).err
    assert "warning" not in ies("validate", write(site(FLAT | rule))).err
    assert cost(run(asked := site(FLAT | rule, net_metering="rollover") | sun)) == (273 - 92) * 24
    assert "warning" not in ies("validate", write(asked)).err


@pytest.mark.parametrize(("minimum", "total"), [(0, 365 * (12 - 6)), (3000, 3000)])
def test_net_billing_and_an_annual_minimum(site, run, minimum, total):
    rate = FLAT | {"energyratestructure": [[{"rate": 1, "sell": 0.5}]], "minchargeunits": "$/year"}
    sun = {"technologies": {"pv": solar([0, 1, 1, 0], capacity=2)}}
    assert cost(run(site(rate | {"mincharge": minimum}) | sun)) == total


def test_holidays_may_take_the_weekend_schedule(site, run):
    rate = FLAT | {"energyratestructure": [[{"rate": 1}], [{"rate": 0}]], "energyweekendschedule": [[1] * 24] * 12}
    urdb = {"file": "rate.json", "weekend_on_holidays": True}
    assert cost(run(site(rate, time=YEAR | {"holidays": ["12-25"]}, urdb=urdb))) == 259 * 24


def test_the_case_and_its_scenarios_have_the_last_word(site, run):
    rate = FLAT | {"fixedmonthlycharge": 7, "demandreactivepowercharge": 1}
    urdb = {"file": "rate.json", "ignore": "demandreactivepowercharge"}
    dear = {"scenarios": {"dear": {"probability": 1, "scale": {"tariffs.grid.price": 2}}}}
    assert cost(run(site(rate, urdb=urdb, standing_charge={"per_year": 5}) | {"uncertainty": dear})) == 2 * 8760 + 5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_one_of_several_rates_in_any_encoding(site, write, encoding):
    items = [FLAT | {"label": "a", "name": "Général"}, FLAT | {"label": "b", "energyratestructure": [[{"rate": "2"}]]}]
    case = site({"items": items}, encoding=encoding, urdb={"file": "rate.json", "label": "b"})
    assert (ies_cli.read_inputs(write(case)).tariff_price == 2).all()


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        (FLAT | {"coincidentratestructure": [[{"rate": 3}]] * 2}, "no coincidentrateschedule says when"),
        (FLAT | {"demandreactivepowercharge": 0.5}, "add ignore: [demandreactivepowercharge]"),
        (FLAT | {"surcharge": 2, "demandratchetpercentage": [0] * 12}, "surcharge is not supported"),
        (FLAT | {"dgrules": "Buy All Sell All"}, "Buy All Sell All is neither"),
        (FLAT | FLAT_DEMAND | {"flatDemandUnit": "kVA"}, "per kVA"),
        (FLAT | {"energyratestructure": [[{"rate": 1, "max": 9, "unit": "kWh/kW"}, {"rate": 2}]]}, "tiers in kWh/kW"),
        (FLAT | {"energyratestructure": [[{"rate": 1}, {"rate": 2}]]}, "[0][0] is followed by another tier"),
        (FLAT | {"energyratestructure": [[{"rate": "0,1"}]]}, 'rate must be a number, not "0,1"'),
        (FLAT | {"energyweekendschedule": [[1] * 24] * 12}, "names period 1, but the rate has periods 0 to 0"),
        (FLAT | {"energyweekendschedule": ALWAYS[1:]}, "list of 12 entries, but has 11"),
        (FLAT | {"fixedchargefirstmeter": 3}, "needs fixedchargeunits"),
        ([FLAT | {"label": "a"}, FLAT | {"label": "b"}], "holds 2 rates; name one with label: choose from a, b"),
        ({"label": "a"}, "detail=full"),
        ("{\n<html>", "rate.json, line 2: is not JSON"),
    ],
)
def test_what_is_refused(site, faults, rate, message):
    (fault,) = faults(site(rate) | {"technologies": {"pv": solar(1, capacity=1)}})
    assert "tariffs.grid.urdb: rate.json" in fault
    assert message in fault


def test_given_days_have_no_weekends(site, faults):
    rate = FLAT | {"energyratestructure": [[{"rate": 1}], [{"rate": 0}]], "energyweekendschedule": [[1] * 24] * 12}
    (fault,) = faults(site(rate, time={"days": {"day": 365}}))
    assert "use typical_days" in fault
