"""A component from outside the package, in the folder `borehole`, with every study."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from uuid import uuid4

import pandas as pd
import pytest
from parts import boiler, case, cost, gas, size
from pytest import approx

import ies_cli
from ies_cli.components import registry
from ies_cli.results.audit import violations

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def added(monkeypatch):
    monkeypatch.syspath_prepend(HERE)
    with monkeypatch.context() as patch:
        patch.setattr(registry, "added", [])
        registry.register("borehole")
        yield
    for renew in registry.on_change:
        renew()


def site(**keys):
    """Of 240 kWh of heat, each kW of field gives 12 for 6 + 1.2. The boiler's cost 12, and it gives the rest."""
    field = {"type": "borehole", "output": "heat", "recovery": 12, "capex": 6, "lifetime": 1, "variable_om": 0.1}
    technologies = {"field": field | {"capacity": {"max": 15}} | keys, "boiler": boiler(capacity=10)}
    return case({"heat": 10}, tariffs=gas(1, emissions=1), technologies=technologies)


def test_it_is_planned(solve):
    plan = solve(site())
    assert (size(plan, "field"), cost(plan)) == (15, 15 * 7.2 + 60)


def test_it_is_audited(solve):
    plan = solve(site())
    assert violations(plan) == []
    (found,) = violations(plan.assign(borehole_recovery=plan.borehole_recovery / 2))
    assert found.startswith("more is taken from the ground than it recovers, by 90 ")


def test_its_keys_are_checked_and_take_units(write, faults):
    (fault,) = faults(site(recovry=1))
    assert fault.endswith("technologies.field.recovry: unknown key; did you mean recovery?")
    inputs = ies_cli.read_inputs(write(site(variable_om="50 EUR/MWh") | {"currency": "EUR"}))
    assert (inputs.borehole_pumping.item(), inputs.borehole_pumping.units) == (0.05, "EUR/kWh")


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_it_is_swept(write, jobs):
    """At a capex of 12 it no longer pays, unless gas is taxed."""
    vary = {"technologies.field.capex": [6, 12], "carbon_tax": [0, 500]}
    points = ies_cli.sweep(write(site()), vary, jobs=jobs)
    assert points.total_cost.values.ravel() == approx([168, 198, 240, 288])
    assert points.capacity.sel(technology="field").values.ravel() == approx([15, 15, 0, 15])


def test_it_is_reported(ies, write):
    assert ies("run", write(site()), "--out", "out").code == 0
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "yields heat" in report
    used = pd.read_csv("out/technologies.csv").set_index("technology").loc["field"]
    assert (used.output_kwh_a_year, used.levelised_cost) == approx((180, 0.6))
    assert json.loads(Path("out/summary.json").read_text())["business_case"]["annual_saving"] == approx(240 - 168)


def test_the_other_studies_take_it_as_it_is_declared(write):
    path = write(site() | {"uncertainty": {"distributions": {"technologies.field.variable_om": {"uniform": [0, 0.5]}}}})
    samples = ies_cli.montecarlo(path, samples=50)
    assert samples.total_cost.values == approx(150 + 180 * samples["technologies.field.variable_om"].values)
    assert json.loads(samples.attrs["run"])["solve"]["solves"] < 5
    assert float(ies_cli.value(path, technologies=["field"]).system_value.max()) == approx(72)
    plan = ies_cli.run(path)
    assert cost(ies_cli.verify(plan)) == 168
    with pytest.raises(ies_cli.InputError, match="nsga2 cannot run borehole_heat"):
        ies_cli.pareto(path, design=plan, algorithm="nsga2")


def test_a_rolling_horizon_keeps_its_yearly_limit(write):
    year = site(recovery=2190) | {"time": {"typical_days": 2, "step_hours": 6}}
    assert cost(ies_cli.dispatch(write(year), look_ahead=24 * 60, every=24 * 60)) == 90 + 8760 * 10 - 0.9 * 15 * 2190


def test_the_command_finds_it_through_the_environment(write, tmp_path):
    def run(components):
        command = [sys.executable, "-m", "ies_cli", "validate", str(write(site()))]
        path = os.pathsep.join([str(HERE), str(HERE.parents[1])])
        environment = os.environ | {"PYTHONPATH": path, registry.VARIABLE: components}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    assert run("borehole").returncode == 0
    assert "unknown type 'borehole'" in run("").stderr
    misspelt = run("borhole")
    assert (misspelt.returncode, misspelt.stderr.startswith("error: IES_COMPONENTS: cannot import borhole")) == (
        2,
        True,
    )


@pytest.mark.parametrize(
    ("file", "right", "wrong", "said"),
    [
        ("audit.py", None, None, "is no component without audit.py"),
        ("inputs.py", "def add_inputs", "def add_input", "has no add_inputs in inputs.py"),
        ("inputs.py", '"borehole_pumping"', '"converter_variable_om"', "converter_variable_om stands twice"),
        ("inputs.py", '"borehole_pumping"', '"borehole_pump"', "failed in model.add_rules with AttributeError"),
        ("schema.py", 'TYPES = {"borehole"', 'TYPES = {"converter"', "converter stands twice in schema.TYPES"),
        ("schema.py", "class Borehole(", "class Borehole((", "failed in schema.py with SyntaxError"),
    ],
)
def test_a_mistake_in_a_component_is_named(write, tmp_path, monkeypatch, file, right, wrong, said):
    monkeypatch.delenv("IES_DEBUG")
    path = shutil.copytree(HERE / "borehole", tmp_path / f"borehole_{uuid4().hex}") / file
    path.write_text(path.read_text().replace(right, wrong)) if right else path.unlink()
    monkeypatch.syspath_prepend(tmp_path)
    registry.added.clear()
    with pytest.raises(ies_cli.InputError, match=said):
        registry.register(path.parent.name)
        ies_cli.run(write(site()))
    assert file != "schema.py" or not registry.added
