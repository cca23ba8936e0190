import json

import numpy as np
import pandas as pd
import pytest
from parts import case, converter, grid, solar, store

import ies_cli


@pytest.fixture
def site(write):
    """10 kW of heat, but for 12 kW on 1 January. On 10 April the heat pump's COP falls from 2 to 1.

    The grid gives at most 6 kW, so that day needs a boiler of 4 kW, which no typical or peak day shows.
    """
    heat, cop = np.full((365, 4), 10), np.full((365, 4), 2)
    heat[0], cop[99, 1] = 12, 1
    write(pd.DataFrame({"heat": heat.ravel(), "cop": cop.ravel()}).to_csv(index=False), "year.csv")
    technologies = {
        "pump": converter("electricity", "heat", {"file": "year.csv", "column": "cop"}, capex=1),
        "boiler": converter("gas", "heat", capex=50),
    }
    tariffs = grid(max_import=6.1) | {"gas": {"carrier": "gas", "price": 2}}
    demand = {"heat": {"file": "year.csv", "column": "heat"}}
    return write(
        case(demand, tariffs=tariffs, technologies=technologies, time={"typical_days": 1, "step_hours": 6}), "case.yaml"
    )


@pytest.mark.parametrize("method", ["direct", "decompose"])
def test_verify_finds_the_step_that_typical_days_miss(ies, site, tmp_path, method):
    ies("run", "--method", method)
    figures = json.loads(ies("verify", "results/case", "--json", "--method", method).out)
    assert (figures["serves_all"], figures["days_short"], figures["unserved_hours"]) == (False, ["2023-04-10"], 6)
    assert (figures["unserved_energy"], figures["largest_shortfall"]) == pytest.approx((3.9 * 6, 3.9))
    assert figures["total_cost"] == pytest.approx(12 + 6 * (4 * 6 + 1455 * 5 + 6.1))
    assert pd.read_csv(tmp_path / "results/case/verify.csv")["unserved_kwh.heat"].sum() == pytest.approx(3.9 * 6)
    ies("run")
    assert not (tmp_path / "results/case/verify.json").exists()


def test_refine_adds_that_day_and_then_serves_all(ies, site):
    summary = json.loads(ies("run", "--refine", "--json").out)
    assert (summary["verify"]["serves_all"], summary["verify"]["days_added"]) == (True, ["2023-04-10"])
    assert summary["capacity"]["site"]["boiler"] == pytest.approx(3.9)
    assert summary["verify"]["total_cost"] == pytest.approx(summary["total_cost"], rel=1e-4)


def test_a_design_on_other_data(ies, site, write):
    assert "It leaves 23.4 kWh of heat unserved" in ies("run", "--verify").out
    assert "It serves all demand" in ies("verify", "results/case", "--set", "technologies.pump.efficiency=2").out
    write("heat,cop\n" + "10,2\n" * 1460, "year.csv")
    assert "year.csv has changed" in ies("verify", "results/case").err
    other = write(case({"electricity": 1}, tariffs=grid()))
    assert "pump at site, which this case does not offer" in ies("verify", "results/case", "--case", other).err


def test_an_outage_that_fails_on_an_unseen_day_is_reported(write):
    sun = np.ones((365, 4))
    sun[200] = 0
    write(pd.DataFrame({"sun": sun.ravel()}).to_csv(index=False), "sun.csv")
    technologies = {"pv": solar({"file": "sun.csv"}, capex=1), "battery": store(capex=99)}
    time = {"typical_days": 1, "step_hours": 6}
    design = ies_cli.run(
        write(
            case(
                {"electricity": 1},
                tariffs=grid(),
                technologies=technologies,
                time=time,
                outages={"cut": {"hours": 6, "start": 6}},
            )
        )
    )
    figures = json.loads(ies_cli.verify(design).attrs["verify"])
    assert (figures["days_with_failed_outage"], figures["days_short"], figures["unserved_energy"]) == (
        ["2023-07-20"],
        [],
        0,
    )


@pytest.mark.slow
def test_campus_on_typical_days_holds_for_the_year(ies, shared):
    run = ies("run", shared / "cases/campus-year.yaml", "--set", "time.typical_days=12", "--refine", "--json")
    figures = json.loads(run.out)["verify"]
    assert (figures["serves_all"], figures["hours"]) == (True, 8760)
    assert 798248 <= figures["total_cost"] <= 798248 * 1.015
