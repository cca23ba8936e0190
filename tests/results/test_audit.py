"""Each rule is broken in a sound plan, by changing the plan or its inputs, and the audit has to see it."""

import pytest
import xarray as xr
import yaml
from parts import case, converter, engine, gas, grid, solar, store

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


@pytest.fixture(scope="module")
def ruled(tmp_path_factory):
    """A plan under the planners' rules. Its bank runs 1, 2, 0 and 0 units."""
    units = {"capacity": {"existing": 20, "max": 20, "unit_size": 10}, "commitment": "units", "min_load": 0.5}
    times = {"min_up_hours": 6, "min_down_hours": 6, "max_hours": 24, "running_cost": 1}
    modes = {"cool": {"output": "cooling", "efficiency": 2}}
    site = case(
        {"electricity": [11, 21, 1, 1], "heat": 2, "cooling": 1},
        tariffs=grid(9, net_metering="year", net_metering_limit=99, export_price=0) | gas(1),
        technologies={
            "bank": engine(**units, **times),
            "machine": converter("gas", "steam", modes=modes, extra_inputs={"electricity": 0.01}, capacity=9),
            "pv": solar(1, capacity=1, must_take=True),
            "tank": store("heat", capacity=4, max_soc=0.9, power={"existing": 2, "max": 2, "min_hours": 1}),
        },
        carriers={"steam": {"serves": "heat"}, "heat": {"firm": {"margin": 0.1}}},
        constraints={"fuel": {"sum": [{"import": "gas"}], "max": 1e4}},
        outages={"cut": {"hours": 6, "start": 12, "probability": 1, "value_of_lost_load": 0.001}},
    )
    site["tariffs"]["grid"]["max_export"] = 0
    path = tmp_path_factory.mktemp("audit") / "case.yaml"
    path.write_text(yaml.safe_dump(site))
    return ies_cli.run(
        path, gap=0, extend=lambda model, inputs: model.add_constraints(model.variables["imported"] <= 99)
    )


@pytest.mark.parametrize(
    ("name", "value", "rule"),
    [
        ("converter_on", 3, "more units run"),
        ("converter_min_up_hours", 18, "before its min_up_hours"),
        ("converter_min_down_hours", 24, "before its min_down_hours"),
        ("converter_max_hours", 6, "beyond its max_hours"),
        ("converter_running_cost", 5, "cost does not follow"),
        ("converter_extra_inputs", 0, "does not balance"),
        ("mode_rating", 0.01, "above its capacity"),
        ("mode_efficiency", 9, "does not balance"),
        ("converter_one_mode_a_step", 1, "two modes at once"),
        ("cascaded", -1, "below zero"),
        ("renewable_power", 0, "less than must be taken"),
        ("storage_level", 3.9, "above its capacity"),
        ("storage_charge", 3, "above its power"),
        ("storage_min_hours", 3, "too few kWh"),
        ("storage_max_hours", 1, "too many kWh"),
        ("reserve_margin", 9, "below the peak and its margin"),
        ("reserve_n_minus_1", True, "without the largest unit"),
        ("reserve_peak", 1, "peak does not follow"),
        ("constraint_max", 1, "constraint is broken"),
        ("constraint_value", 1, "sum does not follow"),
        ("added_rules_missed_by", 0.1, "added rule is broken"),
    ],
)
def test_so_is_each_of_the_planners_rules(ruled, name, value, rule):
    broken = ruled.assign({name: xr.full_like(ruled[name], value) if name in ruled else value})
    assert rule not in " ".join(violations(ruled))
    assert rule in " ".join(violations(broken))
