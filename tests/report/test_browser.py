from base64 import b64decode

import pytest
from parts import boiler, case, gas, grid, solar, store
from pytest import approx

pytestmark = pytest.mark.slow

FUTURES = {"mild": {"probability": 0.75}, "cold": {"probability": 0.25, "scale": {"buildings.*.demand.heat": 2}}}
HOUSE = case(
    {"heat": [10, 20, 30, 20], "electricity": 1},
    tariffs=gas(emissions=1) | grid([1, 1, 9, 1]),
    technologies={"boiler": boiler(capex=2), "battery": store(capex=1)},
    uncertainty={"scenarios": FUTURES, "distributions": {"tariffs.gas.price": {"uniform": [1, 2]}}},
)
UNDRAWN = "[...document.querySelectorAll('.chart, .panels')].filter(each => !each.querySelector('svg')).length"


def close(values):
    return approx(values, abs=2e-3)


def test_every_page_draws_offline_and_prints(ies, write, tmp_path, browser):
    path, file = write(HOUSE), tmp_path / "out/report.html"
    for command in (["run", "--no-extras"], ["montecarlo", "--samples", 8], ["sweep", "--carbon-tax", "0,1000"]):
        assert ies(*command, path, "--out", "out").code == 0
    browser.open(file)
    assert browser.texts("nav a[aria-current]") == ["Sweep"]
    # 600 kWh of gas are expected, and emit 0.6 t.
    [cost] = browser.drawn("Total cost").values()
    assert cost[1] - cost[0] == approx(600)

    browser.go_to("Plan")
    assert browser.drawn("Heat") == {
        "boiler": close([12.5, 25, 37.5, 25, 25]),
        "demand": close([12.5, 25, 37.5, 25, 25]),
    }
    browser.choose("cold")
    assert browser.drawn("Heat")["boiler"] == close([20, 40, 60, 40, 40])
    assert browser.drawn("Electricity")["battery"] == close([0, 0, 1, 0, 0])
    assert browser.drawn("Storage levels")["battery"][1:3] == close([6, 0])

    assert browser.value(UNDRAWN) > 0
    assert b64decode(browser.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    assert browser.value(UNDRAWN) == 0
    assert browser.texts("article:not([hidden]) h1") == ["case0: Plan"]
    untitled = """[...document.querySelectorAll('.js-plotly-plot')].flatMap(({layout}) => [layout.xaxis, layout.yaxis])
        .filter(axis => axis && axis.type !== 'category' && !axis.title?.text).length"""
    assert browser.value(untitled) == 0
    assert (browser.requests, browser.complaints) == ([file.as_uri()], [])


def test_names_stay_text(ies, write, tmp_path, browser):
    name = "</script><img src=x onerror=alert(1)><a href='x'><b>%{x}&amp;"
    named = {
        "name": name,
        "currency": name,
        "time": {"days": {name: 1, "other": 1}, "step_hours": 6},
        "buildings": {name: {"node": name, "demand": {name: 5}}},
        "tariffs": {f"{name} bought": {"carrier": name, "price": 1, "at": "gate"}},
        "technologies": {name: solar([0, 1, 0, 0], output=name, capex=1, at=name)},
        "links": {f"{name} link": {"carrier": name, "between": ["gate", name]}},
    }
    assert ies("run", write(case(**named)), "--out", "out", "--no-prices").code == 0
    browser.open(file := tmp_path / "out/report.html")
    assert browser.texts("main img, main a, svg tspan[style*=bold]") == []
    for place in ("header b", "td", ".legend button", ".ytick text", ".xtick text", ".textpoint text"):
        assert name in browser.texts(place), place
    assert f"{name}60" in browser.texts(".node-label")
    assert f"{name} a year" in browser.texts(".xtitle")
    assert (browser.requests, browser.complaints) == ([file.as_uri()], [])


def test_a_whole_year_by_week_and_with_an_outage(ies, write, tmp_path, browser):
    demand = {"time_of_use": [{"months": "1", "value": 8}, {"value": 2}]}
    year = case(
        time={"typical_days": "all", "step_hours": 6},
        buildings={"house": {"demand": {"electricity": demand}}},
        tariffs=grid(),
        technologies={"battery": store(capacity=100)},
        outages={"storm": {"hours": 12, "start": 12, "critical_share": 0.5}},
    )
    assert ies("run", write(year), "--out", "out", "--no-extras").code == 0
    browser.open(tmp_path / "out/report.html")
    assert browser.drawn("Electricity")["demand"] == close([8] * 31 + [2] * 335)
    browser.choose("Week from 29 Jan")
    assert browser.drawn("Electricity")["demand"] == close([8] * 12 + [2] * 17)
    browser.choose("Outage: storm")
    assert browser.drawn("Electricity")["battery"][:4] == [None, None, close(4), close(4)]
    assert browser.complaints == []
