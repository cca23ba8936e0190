from copy import deepcopy

import pytest
import xarray as xr
import yaml
from random_cases import random_case

import ies_cli

SEEDS = (0, 1, 3, 6)
GAP = 2e-3


@pytest.fixture
def plan(write):
    return lambda case: ies_cli.run(write(case), gap=GAP, extras=False)


def uncapped(seed):
    return {key: value for key, value in random_case(seed).items() if key != "carbon_cap"}


def assert_same_optimum(first, second):
    assert first.bound <= second.total_cost * (1 + 1e-7)
    assert second.bound <= first.total_cost * (1 + 1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_options_never_cost_more(plan, seed):
    case = uncapped(seed)
    fewer = deepcopy(case)
    del fewer["technologies"][["chp", "pv", "heat_pump"][seed % 3]]
    fewer["buildings"]["north"].pop("retrofit", None)
    assert plan(case).bound <= plan(fewer).total_cost * (1 + 1e-7)


def reversed_keys(data):
    return {key: reversed_keys(data[key]) for key in reversed(data)} if isinstance(data, dict) else data


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_keys_changes_nothing_at_all(plan, seed):
    xr.testing.assert_equal(plan(uncapped(seed)), plan(reversed_keys(uncapped(seed))))


@pytest.mark.parametrize("seed", SEEDS)
def test_node_names_change_nothing(plan, seed):
    renamed = yaml.safe_dump(uncapped(seed)).replace("north", "z 北").replace("south", "2nd.floor")
    assert_same_optimum(plan(uncapped(seed)), plan(renamed))


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_a_scenario_changes_nothing(plan, seed):
    case = uncapped(seed)
    twins = {"twins": {"one": {"probability": 0.4}, "other": {"probability": 0.6}}}
    split = case | {"uncertainty": case.get("uncertainty", {}) | {"tree": twins}}
    assert_same_optimum(plan(case), plan(split))
