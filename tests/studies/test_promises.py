"""Every command that runs a fixed design judges it alike. Each design here is planned for less than it then meets."""

import json
from pathlib import Path

import pandas as pd
import pytest
from parts import boiler, case, engine, gas, grid, store
from pytest import approx

import ies_cli

YEAR = {"typical_days": 1, "step_hours": 6}
DEMAND = "buildings.house.demand.electricity"
VAN = {"type": "ev_fleet", "vehicles": 1, "battery": 100, "charger_power": 5, "arrival": 6, "departure": 18}
# The grid's 12.5 kW leave the van 2.5, which is just its 30 kWh in 12 hours.
WITH_A_VAN = case({"electricity": 10}, tariffs=grid(max_import=12.5), time=YEAR)
SITES = {
    "demand": case({"electricity": 10}, tariffs=gas(), technologies={"engine": engine(capex=1)}, time=YEAR),
    "outage": case(
        {"electricity": 10},
        tariffs=grid() | gas(2),
        technologies={"engine": engine(capex=1)},
        outages={"storm": {"hours": 6, "start": 6, "critical_share": 0.5}},
        time=YEAR,
    ),
    "carbon_cap": case({"electricity": 10}, tariffs=grid(emissions=1), carbon_cap=88, time=YEAR),
    # The chargers are sized for a van that comes with 60 kWh.
    "vehicles": case({"electricity": 10}, tariffs=grid(), time=YEAR)
    | {"technologies": {"van": VAN | {"arrival_soc": 0.6, "capex": 1, "lifetime": 1}}},
}
HARDER = dict.fromkeys(SITES, (DEMAND, 12)) | {"vehicles": ("technologies.van.arrival_soc", 0.5)}
WORDS = {
    "demand": "unserved",
    "outage": "outage",
    "carbon_cap": "carbon cap",
    "vehicles": "ehicles leave without",
}


def status(promise):
    return "over_cap" if promise == "carbon_cap" else "unserved"


@pytest.fixture(params=SITES)
def promise(request, ies, write):
    assert ies("run", write(SITES[request.param], "case.yaml"), "--out", "plan", "--no-extras", "--no-report").code == 0
    return request.param


@pytest.mark.parametrize(
    "command", [("verify",), ("dispatch", "--look-ahead", 2208, "--every", 2196)], ids=lambda c: c[0]
)
def test_over_the_year(ies, promise, command):
    done = ies(*command, "plan", "--set", "{}={}".format(*HARDER[promise]))
    figures = json.loads(Path("plan", "verify.json" if command == ("verify",) else "operation.json").read_text())
    assert (done.code, figures["status"], figures["serves_all"], figures["broken"]) == (
        0,
        status(promise),
        False,
        [promise],
    )
    assert WORDS[promise] in done.out
    assert "serves all demand" not in done.out
    assert "The design holds</dt><dd><b>No</b>" in Path("plan/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("fronts", [(), ("--pareto-points", 2)], ids=["samples", "fronts"])
def test_in_samples(ies, promise, fronts):
    path, value = HARDER[promise]
    spread = f"uncertainty.distributions={{{path}: {{uniform: [{value}, {value * 1.01}]}}}}"
    done = ies("montecarlo", "--design", "plan", "--samples", 2, "--set", spread, "--out", "plan", *fronts)
    samples = pd.read_csv("plan/samples.csv")
    assert samples[["status", "broken"]].values.tolist() == [[status(promise), promise]] * 2
    assert WORDS[promise] in done.out
    assert "The design copes in</dt><dd><b>0</b>" in Path("plan/report.html").read_text(encoding="utf-8")


def test_demand_that_may_go_unserved_at_a_price_breaks_no_promise(write):
    site = case({"electricity": 10}, tariffs=grid(max_import=8), carriers={"electricity": {"unserved_cost": 5}})
    site["uncertainty"] = {"distributions": {DEMAND: {"uniform": [10, 11]}}}
    samples = ies_cli.montecarlo(write(site), samples=2)
    assert (samples.status.values.tolist(), float(samples.unserved_energy.min()) >= 48) == (["optimal"] * 2, True)


def test_an_uncontrolled_charger_without_supply_is_a_finding_and_no_error(write):
    van = VAN | {"arrival_soc": 0.6, "charger_power": 2.5, "mode": "uncontrolled"}
    design = ies_cli.run(write(WITH_A_VAN | {"technologies": {"van": van}}), extras=False)
    figures = json.loads(ies_cli.verify(design, settings={"tariffs.grid.max_import": 12}).attrs["verify"])
    assert not figures["serves_all"]
    assert figures["total_cost"] == approx(365 * 6 * (10 + 12 + 12 + 10))


def test_a_chance_does_not_cost_a_design_its_carbon_cap(write):
    """Half the heat has to come from the dear, clean boiler."""
    tariffs = gas(emissions=1) | {"biogas": {"carrier": "gas", "price": 2}}
    site = case({"heat": 10}, tariffs=tariffs, technologies={"boiler": boiler(capacity=10)}, carbon_cap=0.12)
    design = ies_cli.run(write(site | {"carriers": {"heat": {"chance": {"risk": 0.1}}}}), extras=False)
    figures = json.loads(ies_cli.verify(design).attrs["verify"])
    assert (figures["status"], figures["total_cost"]) == ("optimal", approx(120 + 2 * 120))


def test_demand_that_is_let_go_at_a_price_is_stated(ies, write):
    site = case({"electricity": 10}, tariffs=grid(max_import=8), carriers={"electricity": {"unserved_cost": 5}})
    done = ies("run", write(site), "--verify")
    assert "It lets 48 kWh of demand go, as the case allows; nothing is broken" in done.out
    assert "48 kWh a year go unserved" in done.out
    assert "serves all demand" not in done.out


def test_refine_goes_on_to_the_year_where_added_days_do_not_mend_the_design(ies, write):
    """An outage passes midnight on the only two days with a demand, and a typical day wraps round on itself."""
    demand = [0] * 1460
    demand[403], demand[404] = 40, 40
    write("kw\n" + "\n".join(map(str, demand)), "load.csv")
    site = case(
        {"electricity": {"file": "load.csv"}}, tariffs=grid(), technologies={"battery": store(capex=1)}, time=YEAR
    )
    done = ies("run", write(site | {"outages": {"storm": {"hours": 12, "start": 18}}}), "--refine", "--no-report")
    # The battery has to hold both of those steps.
    assert "Total cost 960 a year" in done.out
    assert "It serves all demand" in done.out
    assert "The plan is made on the whole year" in done.out
