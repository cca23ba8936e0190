import json
import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from parts import boiler, case, converter, engine, gas, grid, solar, store
from pytest import approx

import ies_cli
from ies_cli.report.document import document
from ies_cli.report.gather import gather
from ies_cli.report.sections import operation

HEATED = case({"heat": 10}, tariffs=gas(emissions=1), technologies={"boiler": boiler(capex=2, efficiency=0.8)})


@pytest.fixture
def run(ies):
    return lambda path, *flags: ies("run", path, "--out", "out", "--no-extras", *flags)


def body(html):
    return html[html.index("<header>") : html.index("</main>")]


def saved(folder="out"):
    return body(Path(folder, "report.html").read_text(encoding="utf-8"))


def report_of(plan):
    return body(document(gather(Path("nowhere"), {"results.nc": plan}, print), ()))


def words(html):
    return " ".join(unescape(re.sub(r"<script.*?</script>|<[^>]*>", " ", html)).split())


def data_after(html, title):
    """The first chart under a heading or caption."""
    return json.loads(re.search(rf">{title}</(?:h2|figcaption)>.*?json\">(.*?)</script>", html)[1])


def traces(html, title, key="y"):
    return {trace["name"]: trace[key] for trace in data_after(html, title)["data"]}


def test_a_folder_gathers_its_results_and_opens_on_the_newest(ies, run, write):
    path = write(HEATED)
    run(path, "--verify")
    ies("sweep", path, "--out", "out", "--vary", "tariffs.gas.price=1,2")
    assert re.findall(r'data-page="(\w+)"( hidden)?', saved()) == [
        ("results", " hidden"),
        ("verify", " hidden"),
        ("sweep", ""),
    ]
    assert "Different inputs" not in saved()
    run(path, "--set", "technologies.boiler.capex=3")
    assert re.findall(r'data-page="(\w+)"', saved()) == ["results", "sweep"]
    assert words(saved()).count("They differ in technologies.boiler.capex.") == 2


def test_no_report_takes_an_outdated_one_away_and_the_command_needs_no_case(ies, run, write):
    path = write(HEATED)
    run(path)
    first = saved()
    run(path, "--no-report")
    assert not Path("out/report.html").exists()
    path.unlink()
    assert (ies("report", "out").code, saved()) == (0, first)
    assert (ies("report", "out/results.nc", "--out", "other").code, saved("other")) == (0, first)
    assert [ies("report", wrong).code for wrong in ("other", "missing", "out/costs.csv")] == [2, 2, 2]


def test_a_report_of_the_users_own_is_kept(run, write):
    Path("out").mkdir()
    Path("out/report.html").write_text("mine")
    assert run(write(HEATED)).code == 2
    assert run(write(HEATED), "--no-report").code == 0
    assert Path("out/report.html").read_text() == "mine"


def test_nothing_about_the_report_loses_a_result(run, write, monkeypatch):
    Path("out").mkdir()
    Path("out/sweep.nc").write_text("damaged")
    done = run(write(HEATED))
    assert (done.code, "the report leaves it out" in done.err) == (0, True)
    monkeypatch.setattr("ies_cli.perform.document", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        run(write(HEATED), "--set", "tariffs.gas.price=2")
    assert float(ies_cli.open_result("out").total_cost) == approx(620)
    assert not Path("out/report.html").exists()


def test_the_business_case_leads(ies, write):
    # 1 kW of panels costs 10, lasts two years, and saves 12 kWh at 1 and 1 kg each year.
    panels = {"pv": solar([0, 1, 1, 0], capex=10, lifetime=2)}
    terms = {"business_case": {"years": 2}, "currency": "EUR"}
    ies("run", write(case({"electricity": 1}, tariffs=grid(emissions=1), technologies=panels, **terms)), "--out", "out")
    text = words(saved())
    headline = text[: text.index("What to build")]
    for figure in ("Total cost 17 EUR", "Investment 10 EUR", "Saving 7 EUR", "Net present value 14", "Payback 0.8"):
        assert figure in headline
    assert traces(saved(), r"Is it worth it\?")["so far"] == [-10, 2, 14]
    assert "pv 12 12 0.417 – – 0.417" in text


def test_the_sankey_follows_the_energy_in_the_colours_of_the_other_charts(write):
    plant = {"chp": engine(efficiency=0.25, byproducts={"heat": 0.5}, capex=1)}
    html = report_of(ies_cli.run(write(case({"electricity": 1, "heat": 2}, tariffs=gas(), technologies=plant))))
    [sankey] = data_after(html, "kWh a year")["data"]
    link, node = sankey["link"], sankey["node"]
    assert dict(zip(link["label"], link["value"], strict=True)) == {
        "gas → chp": 96,
        "chp → electricity": 24,
        "chp → heat": 48,
        "electricity → electricity": 24,
        "heat → heat": 48,
    }
    colour = node["color"][node["label"].index("chp<br>96")]
    assert traces(html, "What it costs", "marker")["chp"]["color"] == colour
    assert traces(html, "What to build", "marker")["new"]["color"] == [colour]


def test_duration_curves_seasons_and_synthetic_weather(write):
    weather = {"latitude": 20, "longitude": 8, "temperature": [10] * 12, "irradiation": [3] * 12}
    demand = {"time_of_use": [{"months": "1", "value": 8}, {"value": 2}]}
    sunny = case(
        time={"typical_days": 3, "step_hours": 6},
        site={"weather": weather},
        buildings={name: {"demand": {"electricity": demand}} for name in "ab"},
        technologies={"pv": solar({"pv": {}}, capex=1), "pit": store(cycle="year", capex=0.01)},
    )
    plan = ies_cli.run(write(sunny))
    html = report_of(plan)
    for curve in data_after(html, "electricity demand")["data"]:
        assert curve["y"] == [16 if hours <= 31 * 24 else 4 for hours in curve["x"]]
    assert traces(html, "Storage through the seasons")["pit"] == approx(plan.storage_carried.values.ravel(), rel=1e-6)
    assert "The weather is synthetic." in html


def test_a_result_without_proof_says_so(write):
    plan = ies_cli.run(write(HEATED))
    assert "Not proven" not in report_of(plan)
    stopped = plan.assign_attrs(status="time_limit")
    assert "may cost up to 7.0% less" in report_of(stopped.assign(gap=0.07))
    assert "by how much is not known" in report_of(stopped.assign(gap=np.inf))


def test_a_design_that_fails_says_so(ies, run, write):
    uncertain = {"distributions": {"buildings.house.demand.heat": {"uniform": [5, 15]}}}
    path = write(HEATED | {"uncertainty": uncertain})
    run(path)
    ies("verify", "out", "--set", "buildings.house.demand.heat=12")
    ies("montecarlo", path, "--out", "out", "--samples", 4)
    text = words(saved())
    for said in ("The design holds No", "Shortfall 48 kWh", "copes in 2 of 4 samples", "2 × demand unserved"):
        assert said in text
    assert traces(saved(), "Demand that is not served") == {"heat": [48]}


def test_a_sweep_over_a_grid_with_points_that_fail(ies, write):
    ies("sweep", write(HEATED), "--out", "out", "--carbon-tax", "0,1000", "--vary", "carbon_cap=0,1")
    assert traces(saved(), "Total cost") == {"carbon_cap = 0": [None, None], "carbon_cap = 1": [320, 620]}
    assert "2 × infeasible" in saved()
    assert ies("sweep", write(HEATED), "--out", "out", "--vary", "carbon_cap=0").code == 3
    assert "Plans 0 of 1 point" in words(saved())


def test_a_sweep_against_supply_alone(ies, write):
    # Halving the 240 kWh of heat costs 20, and the 24 kWh of electricity stay.
    roof = {"roof": {"thick": {"capex": 20, "lifetime": 1, "saves": {"heat": 0.5}}}}
    house = {"house": {"demand": {"heat": 10, "electricity": 1}, "retrofit": roof}}
    path = write(case(buildings=house, tariffs=gas(emissions=1) | grid(), technologies={"boiler": boiler()}))
    ies("sweep", path, "--out", "out", "--carbon-tax", "0,1000", "--compare-supply-only")
    assert ies("report", "out").code == 0
    assert traces(saved(), "Saved by retrofits.*?") == {"gain": [100, 220]}
    assert traces(saved(), "Sources, with retrofits")["gas"] == approx([100 * 120 / 144] * 2)
    assert traces(saved(), "Sources, supply alone")["gas"] == approx([100 * 240 / 264] * 2)


def test_too_many_scenarios_are_thinned_from_least_demand_to_most(write, monkeypatch):
    futures = {f"s{n}": {"probability": 0.05, "scale": {"buildings.*.demand.heat": 1 + n * 7 % 20}} for n in range(20)}
    plan = ies_cli.run(write(HEATED | {"uncertainty": {"scenarios": futures}}))
    monkeypatch.setattr(operation, "MOST_VALUES", 2 * 4 * 3)
    text = words(report_of(plan))
    assert "Mean, by probability s0 (5.0%) s17 (5.0%) Place" in text
    assert "2 of the 20 scenarios are shown" in text


@pytest.mark.parametrize(
    "odd",
    [
        case({"electricity": 0}, tariffs=grid()),
        case(tariffs=grid(export_price=1), technologies={"pv": solar(1, capacity=1)}),
        case(
            {"electricity": 1},
            technologies={
                "pv": solar([0, 1, 0, 0], capex=1),
                "splitter": converter("electricity", "hydrogen", 0.7),
                "cell": converter("hydrogen", "electricity", 0.5),
                "bottle": store("hydrogen"),
            },
        ),
    ],
)
def test_odd_cases_have_a_report(ies, write, odd):
    assert ies("run", write(odd), "--out", "out").code == 0
    assert not re.search(r"\b(nan|inf|None)\b", words(saved()))
