import json

import numpy as np
import pandas as pd
import pytest
from parts import boiler, case, converter, engine, gas, grid, solar, store, tariff

import ies_cli
from ies_cli.studies.pareto import front

# 240 kWh: from the grid at 1 and 1 kg, from gas at 2 and half a kg, or half of it from a green tariff at 4.
THREE_WAYS = case(
    {"electricity": 10},
    carbon_tax=700,
    tariffs=grid(1, emissions=1) | gas(2, emissions=0.5) | {"green": tariff("electricity", 4, max_import=5)},
    technologies={"engine": engine(capacity=10)},
)
QUICK = {"generations": 120, "population": 16}


@pytest.mark.parametrize("method", ["direct", "decompose"])
def test_the_front_leaves_out_the_tax_and_bends_where_a_source_runs_out(write, method):
    found = ies_cli.pareto(write(THREE_WAYS), points=4, gap=0, method=method)
    assert found.emissions.values == pytest.approx([0.24, 0.18, 0.12, 0.06], rel=1e-5)
    assert found.total_cost.values == pytest.approx([240, 360, 480, 720], rel=1e-5)
    assert found.cost_per_tonne.values[1:] == pytest.approx([2000, 2000, 4000], rel=1e-4)


def test_both_ends_are_the_best_of_their_ties(write):
    offers = {"dirty": (1, 2), "usual": (1, 1), "clean": (2, 0), "dear": (3, 0)}
    tariffs = {name: tariff("electricity", price, emissions=kg) for name, (price, kg) in offers.items()}
    found = ies_cli.pareto(write(case({"electricity": 10}, tariffs=tariffs)), points=2)
    assert found.total_cost.values == pytest.approx([240, 480], rel=1e-5)
    assert found.emissions.values == pytest.approx([0.24, 0], abs=1e-6)


def test_whole_units_give_each_plan_once_and_a_design_can_be_kept(write):
    pv = solar(1, capex=30, capacity={"unit_size": 5})
    path = write(case({"electricity": 10}, tariffs=grid(1, emissions=1), technologies={"pv": pv}))
    found = ies_cli.pareto(path, points=7, gap=0)
    assert found.capacity.values.ravel() == pytest.approx([0, 5, 10])
    assert found.total_cost.values == pytest.approx([240, 270, 300])
    assert ies_cli.pareto(path, design=ies_cli.run(path)).total_cost.values == pytest.approx([240])


def test_the_rules_of_compromise():
    points = np.array([[0, 1], [0.1, 0.5], [0.35, 0.35], [0.42, 0.25], [1, 0]]) * [50, 2] + [1000, 7]
    assert front.compromises(points) == {"topsis": 1, "linmap": 3, "entropy": 1, "fuzzy": 2}
    straight = np.array([[0, 2], [1, 1], [2, 0]])
    assert set(front.compromises(straight).values()) == {1}


def test_hypervolume_and_distance():
    exact = np.array([[100, 20], [110, 15], [120, 10]])
    assert front.hypervolume(exact, exact) == pytest.approx(0.5 * 0.1 + 0.5 * 0.6 + 0.1 * 1.1)
    assert front.distance(exact[[0, 2]], exact) == pytest.approx(10 / 110)


CHP = engine(efficiency=0.4, byproducts={"heat": 0.4}, capacity=10, min_load=0.3, start_cost=2)
FIXED_PLANT = {
    "tariffs": THREE_WAYS,
    "storage": case(
        {"electricity": 10},
        tariffs=grid([1, 1, 3, 3], emissions={"daily": [1, 1, 0.2, 0.2]}, demand_charge=0.1),
        technologies={"battery": store(capacity=60, charge_efficiency=0.9), "pv": solar([0, 1, 0, 0], capacity=5)},
    ),
    "chp": case(
        {"electricity": 8, "heat": [10, 6, 2, 8], "cooling": 3},
        tariffs=grid(2, emissions=0.1) | gas(0.5, emissions=0.2),
        technologies={
            "chp": CHP,
            "boiler": boiler(capacity=10),
            "chiller": converter("electricity", "cooling", 3, capacity=5),
        },
    ),
    "curve": case(
        {"electricity": [4, 6, 8, 10]},
        tariffs=grid(2, emissions=0.1) | gas(0.5, emissions=0.2),
        technologies={
            "engine": engine(efficiency=0.4, capacity=10, part_load=[[0.3, 0.6], [0.7, 0.95], [1, 1]], min_load=0.3)
        },
    ),
}


@pytest.mark.parametrize("name", FIXED_PLANT)
def test_nsga2_finds_both_ends_and_never_beats_the_exact_front(write, name):
    found = ies_cli.pareto(write(FIXED_PLANT[name]), points=5, algorithm="both", genetics=QUICK, gap=0)
    exact, evolved = (found.isel(point=found.algorithm.values == each) for each in ("exact", "nsga2"))
    for figure in ("total_cost", "emissions"):
        best = float(exact[figure].min())
        assert best * (1 - 1e-5) <= evolved[figure].min() <= best * 1.03
    assert json.loads(found.attrs["fronts"])["nsga2"]["violating"] == 0


def test_nsga2_repeats_itself_with_a_seed(write):
    def costs(seed):
        search = {"generations": 5, "seed": seed}
        return ies_cli.pareto(write(THREE_WAYS), algorithm="nsga2", genetics=search).total_cost.values.tolist()

    assert costs(1) == costs(1) != costs(2)


def test_nsga2_names_the_rule_that_it_cannot_keep(write):
    cold = case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(capacity=7)})
    with pytest.raises(ies_cli.TimeLimitError, match="balance by up to 3"):
        ies_cli.pareto(write(cold), algorithm="nsga2", genetics={"generations": 2})


def test_each_point_is_a_plan_that_other_commands_take(ies, write, tmp_path):
    uncertain = THREE_WAYS | {"uncertainty": {"distributions": {"tariffs.gas.price": {"uniform": [2, 3]}}}}
    path = write(uncertain, "case.yaml")
    assert ies("pareto", path, "--points", 4).code == ies("pareto", path, "--points", 3).code == 0
    folder = tmp_path / "results/case"
    table = pd.read_csv(folder / "pareto.csv")
    assert table.point[table.compromise].tolist() == ["exact-02"]
    assert sorted(file.name for file in folder.glob("pareto-*")) == [f"pareto-exact-0{n}.nc" for n in (1, 2, 3)]
    assert "Cost against carbon" in (folder / "report.html").read_text()
    assert ies("report", folder / "pareto-exact-02.nc", "--out", tmp_path / "point").code == 0
    assert "Where the energy goes" in (tmp_path / "point/report.html").read_text(encoding="utf-8")
    assert ies("montecarlo", path, "--design", folder / "pareto-exact-02.nc", "--samples", 2, "--no-report").code == 0


@pytest.mark.parametrize(
    ("flags", "said"),
    [(["--points", 1], "--points"), (["--algorithm", "nsga2"], "pv"), (["--mutation", 2], "--mutation")],
)
def test_what_cannot_be_asked(ies, write, flags, said):
    ran = ies("pareto", write(case({"electricity": 1}, tariffs=grid(), technologies={"pv": solar(1, capex=1)})), *flags)
    assert (ran.code, said in ran.err) == (2, True)
