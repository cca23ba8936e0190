"""Each rule is broken in a sound plan, by changing the plan or its inputs, and the audit has to see it."""

import pytest
import xarray as xr
import yaml
from parts import case, engine, gas, grid, solar, store

import ies_cli
from ies_cli.results.audit import violations


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    retrofit = {"lights": {name: {"capex": 1, "lifetime": 1, "saves": {"electricity": 0.1}} for name in "ab"}}
    site = case(
        buildings={"house": {"demand": {"electricity": {"daily": [10, 40, 0, 30]}}, "retrofit": retrofit}},
        tariffs=grid([1, 9, 1, 9], export_price=0.1, emissions=1, at="site") | gas(2),
        technologies={
            "engine": engine(capex=1, min_load=0.5, at="site", capacity={"max": 20}),
            "pv": solar([0, 0.1, 1, 0], capacity=30, at="roof"),
            "battery": store(capacity=30, at="site", charge_efficiency=0.9),
        },
        links={"cable": {"carrier": "electricity", "between": ["roof", "site"], "loss": 0.1, "capacity": 50}},
    )
    path = tmp_path_factory.mktemp("audit") / "case.yaml"
    path.write_text(yaml.safe_dump(site))
    return ies_cli.run(path, gap=0)


def test_a_sound_plan_passes(plan):
    assert violations(plan) == []


@pytest.mark.parametrize(
    ("name", "value", "rule"),
    [
        ("demand", 50, "does not balance"),
        ("imported", -1, "below zero"),
        ("imported", float("nan"), "does not balance"),
        ("vented", 1, "is vented"),
        ("exported", 1, "meter runs both ways"),
        ("tariff_max_import", 1, "import is above"),
        ("tariff_max_export", 0, "export is above"),
        ("tariff_price", 5, "cost does not follow"),
        ("tariff_demand_charge", 5, "cost does not follow"),
        ("tariff_emissions", 5, "emissions do not follow"),
        ("carbon_cap", 0, "above the cap"),
        ("total_cost", 0, "do not add up"),
        ("asset_max", 1, "above its max"),
        ("asset_min", 99, "below its min"),
        ("asset_min_if_built", 99, "min_if_built"),
        ("asset_unit_size", 7, "whole units"),
        ("option_taken", 1, "two options"),
        ("option_taken", 0.5, "in part"),
        ("converter_on", 0, "while off"),
        ("converter_on", 1, "min_load"),
        ("converter_ramp", 0.01, "ramps too fast"),
        ("converter_max_starts_per_day", 1, "starts too often"),
        ("converter_start_cost", 1, "cost does not follow"),
        ("renewable_availability", 0, "more than is available"),
        ("storage_loss_per_hour", 0.1, "level does not follow"),
        ("storage_level", 99, "above its capacity"),
        ("storage_min_soc", 0.5, "min_soc"),
        ("storage_charge_rate", 0.01, "charges too fast"),
        ("storage_discharge_rate", 0.01, "discharges too fast"),
        ("storage_charge", 1, "at once"),
        ("link_sent", 1, "both ways at once"),
        ("link_sent", 99, "link is above"),
        ("link_loss", 0.5, "does not balance"),
    ],
)
def test_a_broken_rule_is_named(plan, name, value, rule):
    broken = plan.assign({name: xr.full_like(plan[name], value, float)})
    assert any(rule in found for found in violations(broken))
