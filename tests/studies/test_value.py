import json

import numpy as np
import pandas as pd
import pytest
from parts import boiler, case, gas, grid, solar, store, tariff
from random_cases import random_case

import ies_cli
from ies_cli.studies.system_value.curves import weighted_quantile

METHODS = pytest.mark.parametrize("method", ["direct", "decompose"])


def sunny(capex=4, **keys):
    """A kW of PV saves 9 up to 10 kW, then 3 up to 20 kW, and then nothing."""
    return case(
        {"electricity": 10}, tariffs=grid(emissions=1), technologies={"pv": solar([0, 0.5, 1, 0], capex=capex, **keys)}
    )


def ranking(result):
    return {entry["technology"]: entry for entry in json.loads(result.attrs["value"])["ranking"]}


@METHODS
def test_the_exact_curve(write, method):
    result = ies_cli.value(write(sunny()), capacities=[5, 10, 15, 20, 30], method=method)
    assert result.capacity.values.tolist() == [0, 5, 10, 15, 20, 30]
    assert result.benefit.values == pytest.approx([0, 45, 90, 105, 120, 120])
    assert result.technology_cost.values == pytest.approx([0, 20, 40, 60, 80, 120])
    assert result.system_value.values == pytest.approx([0, 25, 50, 45, 40, 0], abs=1e-6)
    assert result.error.max() < 0.01
    assert ranking(result)["pv"]["within_3_percent"] == pytest.approx([9.7, 11.5])
    assert ranking(result)["pv"]["within_1_percent"] == pytest.approx([9.9, 10.5])


@METHODS
def test_the_maximum_lies_at_the_optimal_size_and_the_curve_goes_past_it(write, method):
    result = ies_cli.value(write(sunny()), method=method)
    assert (result.sizes["point"], float(result.capacity.max())) == (8, pytest.approx(15, rel=1e-3))
    assert (ranking(result)["pv"]["capacity"], ranking(result)["pv"]["system_value"]) == pytest.approx(
        (10, 50), rel=1e-3
    )


def test_what_is_left_out_gets_a_negative_curve_and_a_break_even_capex(write):
    result = ies_cli.value(write(sunny(capex=24, lifetime=2)))
    assert (result.system_value.values[1:] < 0).all()
    assert (ranking(result)["pv"]["verdict"], ranking(result)["pv"]["break_even_capex"]) == (
        "left out",
        pytest.approx(18),
    )


def test_what_cannot_be_done_without_is_said_to_be_so(ies, write, tmp_path):
    write(case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capex=1)}), "case.yaml")
    assert "cannot be done without" in ies("value", "--capacities", "0:20:10").out
    table = pd.read_csv(tmp_path / "results/case/value.csv")
    assert (table.status.tolist(), table.total_cost.tolist()[1:]) == (["indispensable", "solved", "solved"], [250, 260])
    assert table.system_value.isna().all()


def test_only_new_capacity_counts_and_a_minimum_does_not_hide_the_benchmark(write):
    result = ies_cli.value(write(sunny(capacity={"existing": 8, "min": 9}, fixed_capex=1)), capacities=[2])
    assert (result.system_value.values[1], result.technology_cost.values[1]) == pytest.approx((18 - 9, 9))


def test_capacity_is_placed_where_it_is_worth_most(write):
    buildings = {node: {"node": node, "demand": {"electricity": 10}} for node in "ab"}
    tariffs = {"a": tariff("electricity", 1, at="a"), "b": tariff("electricity", 2, at="b")}
    result = ies_cli.value(
        write(case(buildings=buildings, tariffs=tariffs, technologies={"pv": solar(1, capex=1)})), capacities=[10, 20]
    )
    assert result.benefit.values == pytest.approx([0, 480, 720])


def test_links_and_retrofit_levels(write):
    wall = {
        "thick": {"capex": 300, "lifetime": 1, "saves": {"heat": 0.5}},
        "thin": {"capex": 4, "lifetime": 1, "saves": {"heat": 0.1}},
    }
    site = case(
        buildings={"b": {"node": "b", "demand": {"heat": 10}, "retrofit": {"wall": wall}}},
        tariffs={"cheap": tariff("heat", 1, at="a"), "dear": tariff("heat", 2, at="b")},
        links={"pipe": {"carrier": "heat", "between": ["a", "b"], "capex": 6, "lifetime": 1}},
    )
    result = ies_cli.value(write(site))
    levels = result.isel(point=result.technology == "wall")
    assert dict(zip(levels.level.values, levels.system_value.values, strict=True)) == pytest.approx(
        {"none": 0, "thin": 26, "thick": -150, "free choice": 26}
    )
    assert (ranking(result)["heat links"]["capacity"], ranking(result)["heat links"]["system_value"]) == pytest.approx(
        (9, 9 * 18)
    )


def test_value_in_tonnes(write):
    result = ies_cli.value(write(sunny(embodied_emissions=4)), capacities=[10, 20], metric="emissions")
    assert result.system_value.values == pytest.approx([0, 0.05, 0.04])
    assert result.benefit.values == pytest.approx([0, 0.09, 0.12])


def test_the_value_in_each_scenario(write):
    scenarios = {"cheap": {"probability": 0.6}, "dear": {"probability": 0.4, "scale": {"tariffs.grid.price": 1.5}}}
    entry = ranking(ies_cli.value(write(sunny() | {"uncertainty": {"scenarios": scenarios}}), capacities=[10]))["pv"]
    assert [list(each.values()) for each in entry["distribution"]] == [
        ["cheap", pytest.approx(50), 0.6],
        ["dear", pytest.approx(95), 1],
    ]
    assert [entry[key] for key in ("system_value", "lower_quartile", "median", "upper_quartile")] == pytest.approx(
        [68, 50, 50, 95]
    )


def test_a_quartile_between_two_scenarios_is_their_mean():
    assert weighted_quantile(np.array([4.0, 1, 3, 2]), np.full(4, 0.25), 0.25) == 1.5


@pytest.mark.parametrize("seed", [0, 3])
@pytest.mark.parametrize("monolithic", [False, True])
def test_with_limited_effort_the_true_value_lies_in_the_band(write, monkeypatch, seed, monolithic):
    monkeypatch.setattr("ies_cli.solve.benders.monolithic.LINKING_PER_BLOCK", 0 if monolithic else 999)
    path, keys = write(random_case(seed) | {"carbon_cap": 1e9}), {"technologies": ["heat_pump"], "capacities": [60]}
    quick, exact = (
        ies_cli.value(path, method="decompose", **keys),
        ies_cli.value(path, method="direct", gap=1e-3, **keys),
    )
    assert quick.value_low[1] - 0.01 <= exact.value_high[1]
    assert exact.value_low[1] <= quick.value_high[1] + 0.01


def test_an_unknown_name(write):
    with pytest.raises(ies_cli.InputError, match="there is no pvv; did you mean pv"):
        ies_cli.value(write(sunny()), technologies=["pvv"])


@METHODS
def test_the_least_and_the_most_within_the_slack(write, method):
    # The optimum of 190 may rise by 19: 3.8 kW less at 5 each, or 10 more at 1 and then 2.25 more at 4.
    result = ies_cli.alternatives(write(sunny()), slack=0.1, method=method)
    assert [result[name].item() for name in ("least", "optimum", "most")] == pytest.approx(
        [6.2, 10, 22.25], rel=0.02 if method == "decompose" else 1e-4
    )
    assert result.total_cost.max() <= 209.0001
    assert result.capacity.values.ravel()[:2] == pytest.approx([10, 22.25], rel=0.02)


def test_alternatives_at_the_edge_of_what_is_feasible_and_in_whole_units(ies, write, tmp_path):
    technologies = {"boiler": boiler(capex=1), "pv": solar(1, capex=10, capacity={"unit_size": 3})}
    write(case({"heat": 10, "electricity": 9}, tariffs=gas() | grid(), technologies=technologies), "case.yaml")
    assert ies("alternatives", "--slack", 0.125).code == 0
    ranges = pd.read_csv(tmp_path / "results/case/ranges.csv")
    assert ranges[["least", "optimum", "most"]].values == pytest.approx(
        np.array([[10, 10, 52.5], [6, 9, 12]]), rel=1e-4
    )


def test_the_value_of_the_stochastic_solution_and_of_perfect_information(ies, write):
    # Demand is 0 or 20, and a kW of PV costs 10 and saves 24 where it is used. The plan builds 20 for 200.
    # The mean scenario builds 10, for 100 + 120. Knowing the future costs half of 200.
    path = "buildings.house.demand.electricity"
    scenarios = {"none": {"probability": 0.5, "scale": {path: 0}}, "much": {"probability": 0.5, "scale": {path: 2}}}
    site = case(
        {"electricity": 10},
        tariffs=grid(),
        technologies={"pv": solar(1, capex=10)},
        uncertainty={"scenarios": scenarios},
    )
    figures = json.loads(ies("run", write(site), "--stochastic-value", "--json").out)["stochastic_value"]
    assert (figures["value_of_stochastic_solution"], figures["value_of_perfect_information"]) == pytest.approx(
        (20, 100)
    )
    site["tariffs"]["grid"]["max_import"] = 4
    figures = json.loads(ies("run", write(site), "--stochastic-value", "--json").out)["stochastic_value"]
    assert (figures["value_of_stochastic_solution"], figures["mean_design_unserved_energy"]) == (
        None,
        pytest.approx(72),
    )
    assert "needs scenarios" in ies("run", write(sunny()), "--stochastic-value").err


def test_a_range_does_not_start_from_a_plan_that_spent_its_slack_elsewhere(write):
    """Each kW less of any of them costs 24 - 4 more, and the slack is 10% of 120."""
    plant = {name: solar(1, capex=4, capacity={"max": 10}) for name in "abc"}
    plant["0 tank"] = store(capex=1)
    site = case({"electricity": 30}, tariffs=grid(), technologies=plant)
    assert ies_cli.alternatives(write(site), slack=0.1).least.values == pytest.approx([0, 9.4, 9.4, 9.4], abs=1e-3)
