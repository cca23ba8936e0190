"""`typical_days: auto`, and what is said of plans on typical days."""

import json
import os
import signal

import pytest
from parts import boiler, case, gas, grid, store
from pytest import approx

import ies_cli
from ies_cli.solve.solver import Outcome, Solver

# 2023 begins and ends on a Sunday, so it has 52 weeks of five dear days and 105 cheap days.
# On typical days no battery carries the weekend's price into the week. On the year 120 kWh do, each saving 52 x 0.9.
ON_DAYS, ON_THE_YEAR = 260 * 24 + 105 * 2.4, 365 * 2.4 + 120 * 10
WEEKLY = case(
    {"electricity": 1},
    tariffs=grid({"time_of_use": [{"weekdays": "mon-fri", "value": 1}, {"value": 0.1}]}, emissions=1),
    technologies={"battery": store(capex=10)},
    time={"step_hours": 6},
)


def on_days(site, days=2):
    return site | {"time": site["time"] | {"typical_days": days}}


@pytest.fixture
def cold_spells(tmp_path):
    """10 kW of heat, and 14 on every tenth day. The mean day, which the plan sees, is milder than those."""
    rows = "".join(f"{10 + 4 * (day % 10 == 0) + day / 1000}\n" * 4 for day in range(365))
    (tmp_path / "heat.csv").write_text("kw\n" + rows)
    time = {"step_hours": 6, "typical_days": 1, "clustering": {"peak_days": []}}
    return case(
        {"heat": {"file": "heat.csv"}}, tariffs=gas(0.01), technologies={"boiler": boiler(capex=100)}, time=time
    )


@pytest.fixture
def too_large(monkeypatch):
    """The year of one scenario can still be checked."""
    monkeypatch.setattr("ies_cli.inputs.prepare.YEAR_SIZE", 5000)


def test_by_default_the_plan_is_the_years(ies, write):
    run = ies("run", write(WEEKLY, "case.yaml"))
    summary = ies_cli.summary("results/case")
    assert (summary["total_cost"], summary["capacity"]["site"]) == (
        approx(ON_THE_YEAR, 1e-4),
        approx({"battery": 120}, 1e-3),
    )
    assert summary["time"]["first_design"] == {"days": 2, "total_cost": approx(ON_DAYS)}
    assert summary["business_case"]["annual_saving"] == approx(ON_DAYS - ON_THE_YEAR, 1e-3)
    assert summary["gap_share_of_saving"] == approx(
        (summary["total_cost"] - summary["bound"]) / (ON_DAYS - ON_THE_YEAR), abs=1e-6
    )
    assert summary["prices"]["available"]
    assert {"method", "error", "fit"} <= summary["time"].keys()
    assert "First design, on 2 typical days: no new plant; 6,492 a year" in run.err
    assert "on the whole year" in run.out
    assert "ies verify" not in run.out


@pytest.mark.parametrize("time", [{"typical_days": 12}, {"clustering": {"method": "k-medoids"}}])
def test_typical_days_are_named_in_every_claim(ies, write, tmp_path, time):
    run = ies("run", write(WEEKLY | {"time": WEEKLY["time"] | time}, "case.yaml"))
    assert ies_cli.summary("results/case")["total_cost"] == approx(ON_DAYS)
    assert "proven gap 0.00% on 2 typical days" in run.out
    assert "`ies verify results/case` checks the design on the whole year" in run.out
    assert "of the least on 2 typical days" in (tmp_path / "results/case/report.html").read_text(encoding="utf-8")


def test_a_failed_check_stands_at_the_top_of_the_first_page(ies, write, tmp_path, cold_spells):
    def first_page():
        return (tmp_path / "results/case/report.html").read_text(encoding="utf-8").split("<article")[1]

    ies("run", path := write(cold_spells, "case.yaml"))
    assert "failed its check" not in first_page()
    ies("verify", "results/case")
    assert first_page().index("This design failed its check on the whole year") < first_page().index("Total cost")
    ies("run", path, "--refine")
    assert "failed its check" not in first_page()


@pytest.mark.parametrize("how", ["time limit", "ctrl-c"])
def test_the_first_design_is_kept_when_the_year_has_no_plan_yet(ies, write, monkeypatch, how):
    solve = Solver.solve

    def nothing_on_the_year(self, problem, *more):
        if problem.size < 1000:
            return solve(self, problem, *more)
        if how == "ctrl-c":
            os.kill(os.getpid(), signal.SIGINT)
        return Outcome(None, float("inf"), 0)

    monkeypatch.setattr(Solver, "solve", nothing_on_the_year)
    run = ies("run", write(WEEKLY, "case.yaml"), "--time-limit", 999)
    summary = ies_cli.summary("results/case")
    assert (run.code, summary["status"]) == (130 if how == "ctrl-c" else 0, "time_limit")
    assert (summary["total_cost"], summary["time"]["kind"]) == (approx(ON_DAYS), "typical_days")
    assert "This is the first design, on 2 typical days" in run.out


def test_a_case_that_only_the_year_can_serve_is_planned(write):
    # Nothing can be bought on Sundays, and a typical Sunday has no Saturday before it.
    closed = {"time_of_use": [{"weekdays": "sun", "value": 0}, {"value": 9}]}
    plan = ies_cli.run(write(WEEKLY | {"tariffs": grid(1, max_import=closed), "time": {"step_hours": 6, "year": 2025}}))
    assert float(plan.total_cost) == approx(8760 + 24 * 10)


@pytest.fixture
def fickle_sun(tmp_path):
    """It shines on one day in two, and surplus is lost. The mean day hides that, and promises too much of the PV."""
    (tmp_path / "sun.csv").write_text("kw\n" + "".join(f"{0.2 + 0.8 * (day % 2)}\n" * 4 for day in range(365)))
    pv = {
        "type": "renewable",
        "output": "electricity",
        "availability": {"file": "sun.csv"},
        "capex": 1e4,
        "lifetime": 1,
    }
    site = case({"electricity": 1}, tariffs=grid(0.1, emissions=1), technologies={"pv": pv})
    return site | {"time": {"step_hours": 6, "typical_days": 1}}


def test_without_finer_days_the_cap_is_lowered_until_the_year_keeps_it(write, fickle_sun, monkeypatch):
    monkeypatch.setattr("ies_cli.studies.year.refine.finer_days", lambda prepared: None)
    summary = ies_cli.summary(ies_cli.run(write(fickle_sun | {"carbon_cap": 3.4}), refine=True, extras=False))
    # The 183 dull days take 4.392 t, and each kW saves a fifth of that. The mean day would do with 1.02 kW.
    least = 5 * (1 - 3.4 / 4.392)
    assert summary["verify"]["broken"] == []
    assert least <= summary["capacity"]["site"]["pv"] < 1.03 * least
    assert summary["time"]["cap_margin"] == approx(3.4 - summary["emissions"], 1e-4)


def test_refining_mends_a_cap_that_the_year_breaks(write, fickle_sun):
    path = write(fickle_sun | {"carbon_cap": 2.196})
    assert ies_cli.summary(ies_cli.run(path, verify=True, extras=False))["verify"]["broken"] == ["carbon_cap"]
    summary = ies_cli.summary(ies_cli.run(path, refine=True, extras=False))
    # On the 183 dull days, 2.5 kW give half of the demand.
    assert (summary["verify"]["broken"], summary["capacity"]["site"]["pv"]) == ([], approx(2.5, 1e-3))


def test_refining_mends_a_cost_that_is_off(write):
    site = on_days(WEEKLY | {"technologies": {"battery": store(capacity=120)}})
    assert ies_cli.summary(ies_cli.run(write(site), verify=True, extras=False))["verify"]["cost_error"] < -0.8
    summary = ies_cli.summary(ies_cli.run(write(site), refine=True, extras=False))
    assert (summary["total_cost"], summary["verify"]["cost_error"]) == (approx(365 * 2.4, 1e-4), approx(0, abs=2e-4))


def test_a_year_that_is_too_large_refines_its_days(ies, write, cold_spells, too_large):
    scenarios = {"mild": {"probability": 0.5}, "cold": {"probability": 0.5, "scale": {"buildings.*.demand.heat": 2}}}
    time = cold_spells["time"] | {"typical_days": "auto"}
    path = write(cold_spells | {"time": time, "uncertainty": {"scenarios": scenarios}}, "case.yaml")
    run = ies("run", path)
    summary = ies_cli.summary("results/case")
    assert summary["capacity"]["site"]["boiler"] == approx(2 * 14.36)
    assert summary["time"]["kind"] == "typical_days"
    assert summary["time"]["on_the_year"] == {
        "broken": [],
        "total_cost": approx(summary["total_cost"]),
        "cost_error": approx(0, abs=1e-6),
        "agrees": True,
    }
    assert "refined against the year. The design holds on the year" in run.out
    sweep = ies("sweep", path, "--carbon-tax", "0,10")
    assert "refined against the year" in sweep.out
    assert ies_cli.open_result("results/case/sweep.nc").total_cost.values == approx(summary["total_cost"])


def test_days_that_cannot_agree_with_a_large_year_say_so(ies, write, tmp_path, monkeypatch):
    monkeypatch.setattr("ies_cli.inputs.prepare.YEAR_SIZE", 2000)
    ies("run", write(WEEKLY | {"technologies": {"battery": store(capacity=120)}}, "case.yaml"))
    year = ies_cli.summary("results/case")["time"]["on_the_year"]
    assert (year["agrees"], year["total_cost"]) == (False, approx(365 * 2.4, 1e-4))
    assert "Not true to the year" in (tmp_path / "results/case/report.html").read_text(encoding="utf-8")


def test_a_sweep_agrees_with_the_run_at_each_tax(ies, write):
    run = ies("sweep", write(WEEKLY, "case.yaml"), "--carbon-tax", "0,100")
    assert ies_cli.open_result("results/case/sweep.nc").total_cost.values == approx(
        [ON_THE_YEAR, ON_THE_YEAR + 876], 1e-4
    )
    assert "Every figure is for the whole year" in run.out


def test_fronts_and_value_curves_are_the_years(write):
    front, value = ies_cli.pareto(write(WEEKLY), points=2), ies_cli.value(write(WEEKLY), capacities=[120])
    assert float(front.total_cost.min()) == approx(ON_THE_YEAR, 1e-4)
    assert float(value.system_value.max()) == approx(ON_DAYS - ON_THE_YEAR, 1e-4)


@pytest.mark.parametrize(("capex", "kind", "total"), [(10, "whole_year", ON_THE_YEAR), (99, "typical_days", ON_DAYS)])
def test_monte_carlo_takes_typical_days_only_where_they_agree_with_the_year(write, capex, kind, total):
    draws = {"distributions": {"tariffs.grid.price": {"uniform": [0.9999, 1], "apply": "factor"}}}
    site = WEEKLY | {"technologies": {"battery": store(capex=capex)}, "uncertainty": draws}
    samples = ies_cli.montecarlo(write(site), samples=4)
    assert json.loads(samples.attrs["run"])["time"]["kind"] == kind
    assert samples.total_cost.values == approx(total, 1e-3)
