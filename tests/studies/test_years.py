import numpy as np
import pandas as pd
import pytest
from parts import case, cost, engine, gas, grid, solar, store

import ies_cli
from ies_cli.aggregation.markov import Chain
from ies_cli.case.uncertainty import Markov
from ies_cli.studies.montecarlo import engines


def correlations(days):
    return np.array([np.corrcoef(days[:, hour], days[:, hour + 1])[0, 1] for hour in range(days.shape[1] - 1)])


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_generated_days_keep_means_spreads_and_the_correlation_from_hour_to_hour(memory):
    random = np.random.default_rng(1)
    days = random.gamma(2, size=(120, 24))
    for hour in range(1, 24):
        days[:, hour] += memory * days[:, hour - 1]
    drawn = Chain(days, Markov().states).draw(random, 40_000)
    assert drawn.mean(axis=0) == pytest.approx(days.mean(axis=0), rel=0.015)
    assert drawn.std(axis=0) == pytest.approx(days.std(axis=0), rel=0.03)
    assert correlations(drawn).mean() == pytest.approx(correlations(days).mean(), abs=0.05)
    assert len(np.unique(drawn, axis=0)) > 30_000


def test_a_night_without_sun_tells_nothing_of_the_morning():
    days = np.array([[1, 0, 1], [1, 0, 1], [9, 0, 9], [9, 0, 9]], float)
    drawn = Chain(days, 2).draw(np.random.default_rng(0), 4000)
    assert (drawn[:, 1] == 0).all()
    assert (drawn[:, 0] == drawn[:, 2]).mean() == pytest.approx(0.5, abs=0.03)


@pytest.fixture
def site(tmp_path):
    random, steps = np.random.default_rng(0), 365 * 4
    sun = random.uniform(0, 1, steps) * np.tile([0, 1, 1, 0], 365)
    load = random.uniform(5, 15, steps)
    pd.DataFrame({"load": load, "sun": sun, "other": load + 10}).to_csv(tmp_path / "year.csv", index=False)
    return case(
        {"electricity": {"file": "year.csv", "column": "load"}},
        time={"typical_days": 3, "step_hours": 6},
        tariffs=grid(1, emissions=1) | gas(2, emissions=0.5),
        technologies={
            "engine": engine(capacity=6),
            "pv": solar({"file": "year.csv", "column": "sun"}, capacity=20),
            "battery": store(capacity=30, charge_efficiency=0.9, charge_from="surplus"),
        },
        uncertainty={"markov": {}, "distributions": {"tariffs.grid.emissions": {"uniform": [0.8, 1.2]}}},
    )


@pytest.mark.parametrize("points", [None, 3])
def test_the_quick_way_gives_what_a_model_of_each_year_gives(write, site, monkeypatch, points):
    site["tariffs"]["grid"]["max_import"] = 8.5
    site["technologies"]["engine"] = engine(capacity=7)
    path = write(site | {"carbon_tax": 100})
    with monkeypatch.context() as patch:
        patch.setattr(engines, "_in_full", None)
        quick = ies_cli.montecarlo(path, samples=3, pareto_points=points)

    def refuse(*arguments):
        raise engines.NotParametric

    monkeypatch.setattr(engines, "LinearSamples", refuse)
    full = ies_cli.montecarlo(path, samples=3, pareto_points=points, gap=0)
    for name in ("total_cost", "emissions"):
        first, second = (each.value.sel(figure=name) if points else each[name] for each in (quick, full))
        assert first.values == pytest.approx(second.values, rel=1e-4)
        assert len(np.unique(first.values)) == first.size


def test_years_average_to_the_data_and_further_years_count(write, site):
    site |= {"technologies": {}, "uncertainty": {"markov": {}}}
    own = ies_cli.montecarlo(write(site), samples=600)
    assert float(own.total_cost.mean()) == pytest.approx(float(ies_cli.run(write(site)).total_cost), rel=0.01)
    assert ies_cli.montecarlo(write(site), samples=5).total_cost.values == pytest.approx(own.total_cost.values[:5])
    other = {"buildings.house.demand.electricity": {"file": "year.csv", "column": "other"}}
    both = ies_cli.montecarlo(write(site | {"uncertainty": {"markov": {"more_years": [other]}}}), samples=600)
    assert float(both.total_cost.mean()) == pytest.approx(8760 * 15, rel=0.02)


def test_the_command_writes_the_fronts_and_their_statistics(ies, write, site, tmp_path):
    assert ies("montecarlo", write(site, "case.yaml"), "--samples", 20, "--pareto-points", 3).code == 0
    folder = tmp_path / "results/case"
    fronts = pd.read_csv(folder / "fronts.csv")
    statistics = pd.read_csv(folder / "fronts-statistics.csv").set_index(["point", "figure"])
    middle = fronts[fronts.point == 2].emissions
    expected = [middle.mean(), middle.std(), middle.std() / middle.mean()]
    assert statistics.loc["middle", "emissions"].tolist() == pytest.approx(expected, rel=1e-4)
    assert '"name":"Cleanest"' in (folder / "report.html").read_text().replace(": ", ":")


def test_chains_need_clusters(write):
    with pytest.raises(ies_cli.InputError, match="needs clusters of days"):
        ies_cli.montecarlo(write(case({"electricity": 1}, tariffs=grid(), uncertainty={"markov": {}})))


@pytest.mark.parametrize(("rule", "total"), [("any", 6 * (10 + 15)), ("surplus", 6 * (10 + 5 * 5 + 10 * 5))])
def test_a_store_under_the_surplus_rule_does_not_charge_from_the_grid(solve, rule, total):
    plant = {"pv": solar([0, 1, 0, 0], capacity=15), "battery": store(capacity=500, charge_from=rule)}
    assert cost(solve(case({"electricity": 10}, tariffs=grid([1, 5, 5, 5]), technologies=plant))) == total


def test_the_surplus_rule_needs_renewables_of_a_given_size(faults):
    plant = {"pv": solar(1, capex=1), "battery": store(capacity=5, charge_from="surplus")}
    assert "give pv one" in faults(case({"electricity": 10}, tariffs=grid(), technologies=plant))[0]


def test_the_emission_factor_of_a_fuel_mix_under_a_renewable_contract(solve):
    mix = {"coal": {"share": 0.6, "emissions": 1}, "gas": {"share": 0.25, "emissions": 0.4}}
    plan = solve(case({"electricity": 10}, tariffs=grid(fuel_mix=mix, renewable_contract=0.75)))
    assert float(plan.emissions) == pytest.approx(0.240 * 0.7 * 0.25)


def test_what_a_retrofit_saves_follows_each_simulated_year(write, site, monkeypatch):
    """It saves a fifth, so a quarter of what is left to buy."""
    monkeypatch.setattr(engines, "_in_full", None)
    site["buildings"]["house"]["retrofit"] = {"lights": {"led": {"capex": 0, "saves": {"electricity": 0.2}}}}
    fronts = ies_cli.montecarlo(write(site | {"technologies": {}}), samples=3, pareto_points=2).value
    saved, bought = (fronts.sel(figure=f"energy.{name}.electricity").values for name in ("house.demand", "grid.import"))
    assert saved == pytest.approx(bought / 4)
    assert len(np.unique(saved[:, 0])) == 3


def test_simulated_years_with_a_demand_charge(write, site, monkeypatch):
    site["tariffs"]["grid"]["demand_charge"] = 9
    quick = ies_cli.montecarlo(write(site), samples=3)
    monkeypatch.setattr(engines, "LinearSamples", lambda *arguments: None)
    assert quick.total_cost.values == pytest.approx(ies_cli.montecarlo(write(site), samples=3).total_cost.values)
