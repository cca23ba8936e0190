from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from parts import case, engine, gas, grid, solar
from random_cases import random_case

import ies_cli
from ies_cli.cli.options import number_range
from ies_cli.studies.planner import Planner

CLEAN_OR_CHEAP = case({"electricity": 10}, tariffs=grid(1, emissions=1) | gas(2), technologies={"engine": engine()})


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0:30:10", [0, 10, 20, 30]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("0:25:10", [0, 10, 20, 25]),
        ("5, 1,5", [5, 1]),
        ("2:0:-1,9", [2, 1, 0, 9]),
    ],
)
def test_ranges(text, values):
    assert number_range(text, "") == values


@pytest.mark.parametrize("text", ["", "a", "0:10", "0:10:0", "10:0:1", "0:1e9:1", "nan", "0:1:1e-999"])
def test_a_bad_range(text):
    with pytest.raises(ies_cli.InputError):
        number_range(text, "")


@pytest.mark.parametrize("method", ["direct", "decompose"])
def test_a_grid(write, method):
    vary = {"carbon_tax": [0, 500, 1500], "tariffs.gas.price": [1.2, 2]}
    sweep = ies_cli.sweep(write(CLEAN_OR_CHEAP), vary, method=method)
    assert sweep.total_cost.values == pytest.approx(240 * np.array([[1, 1], [1.2, 1.5], [1.2, 2]]))
    assert sweep.capacity.values.ravel() == pytest.approx([0, 0, 10, 0, 10, 10])


def test_an_infeasible_point_says_so_and_the_rest_is_solved(write):
    sweep = ies_cli.sweep(write(CLEAN_OR_CHEAP), {"carbon_cap": [-1, 0.1, 9]}).squeeze()
    assert sweep.status.values.tolist() == ["infeasible", "optimal", "optimal"]
    assert "lowest that can be met is 0.00" in sweep.note.values[0]
    assert sweep.total_cost.values == pytest.approx([np.nan, 380, 240], nan_ok=True)


def test_a_poor_plan_at_one_tax_gives_way_to_a_neighbours(write, monkeypatch):
    solve = Planner.solve

    def sloppy(self, instance, *rest):
        outcome = solve(self, instance, *rest)
        return replace(outcome, x=solve(self, self.instance(0)).x) if instance.carbon_tax == 1200 else outcome

    monkeypatch.setattr(Planner, "solve", sloppy)
    sweep = ies_cli.sweep(write(CLEAN_OR_CHEAP), {"carbon_tax": [0, 1100, 1200]})
    assert sweep.emissions.values == pytest.approx([0.24, 0, 0])


@pytest.mark.parametrize("seed", range(4))
def test_each_point_agrees_with_a_run_of_its_own(write, seed):
    path = write(random_case(seed))
    sweep = ies_cli.sweep(path, {"carbon_tax": [0, 100, 400]}, {"carbon_cap": 1e9}, method="decompose", gap=0.02)
    assert (sweep.emissions.diff("carbon_tax") <= 1e-9).all()
    alone = ies_cli.run(path, {"carbon_tax": 400, "carbon_cap": 1e9}, method="direct", gap=1e-3)
    assert sweep.bound[-1] <= alone.total_cost + 1e-3
    assert alone.bound <= sweep.total_cost[-1] + 1e-3


def test_the_gain_from_planning_both_sides(ies, write, tmp_path):
    # Halving the demand costs 150. That saves 90 without a tax, and 180 with it.
    retrofit = {"lights": {"led": {"capex": 150, "lifetime": 1, "saves": {"electricity": 0.5}}}}
    site = case(
        buildings={"house": {"demand": {"electricity": 10}, "retrofit": retrofit}},
        tariffs=grid(1, emissions=1),
        technologies={"pv": solar([0, 1, 0, 0], capacity=10)},
    )
    assert ies("sweep", write(site, "case.yaml"), "--carbon-tax", "0,1000", "--compare-supply-only").code == 0
    folder = tmp_path / "results/case"
    table = pd.read_csv(folder / "sweep.csv")
    assert table[["total_cost", "supply_only_cost", "gain"]].values.tolist() == [[180, 180, 0], [330, 360, 30]]
    shares = pd.read_csv(folder / "shares.csv")
    assert shares[["share.grid", "share.renewable"]].values.tolist() == [[0.75, 0.25]] * 4
    assert shares.kwh_a_day.tolist() == [240, 120, 240, 240]
    ies("sweep", "--carbon-tax", "0")
    assert not (folder / "shares.csv").exists()


def test_the_table_has_each_cost_by_name(ies, write, tmp_path):
    ies("sweep", write(CLEAN_OR_CHEAP), "--carbon-tax", "500,1500", "--out", tmp_path / "out", "--no-report")
    table = pd.read_csv(tmp_path / "out/sweep.csv", encoding="utf-8-sig")
    assert table["cost.carbon.grid"].tolist() == pytest.approx([120, 0])
    assert table["cost.energy.gas"].tolist() == pytest.approx([0, 480])
