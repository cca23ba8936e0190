import json

import numpy as np
import pandas as pd
import pytest
from parts import boiler, case, engine, gas, grid, store
from random_cases import random_case

import ies_cli
from ies_cli.case.uncertainty import Distribution
from ies_cli.studies.montecarlo.samples import draw


def uncertain(site, **distributions):
    return site | {"uncertainty": site.get("uncertainty", {}) | {"distributions": distributions}}


def heated(**distributions):
    """A boiler of 10 kW is built for 30, and burns 240 kWh."""
    site = case({"heat": 10}, tariffs=gas(emissions=1), technologies={"boiler": boiler(capex=3)})
    return uncertain(site, **distributions)


def solves(result):
    return json.loads(result.attrs["run"])["solve"]["solves"]


@pytest.mark.parametrize(
    ("keys", "mean", "deviation"),
    [
        ({"uniform": [1, 3]}, 2, 2 / 12**0.5),
        ({"normal": [5, 2]}, 5, 2),
        ({"normal": [0, 1], "min": 0}, (2 / np.pi) ** 0.5, (1 - 2 / np.pi) ** 0.5),
        ({"triangular": [0, 0, 3]}, 1, 0.5**0.5),
        ({"lognormal": [2, 0.5]}, 2, 0.5),
        ({"beta": [2, 2], "min": 10, "max": 20}, 15, 5**0.5),
    ],
)
def test_distributions_have_their_moments(keys, mean, deviation):
    values = draw({"x": Distribution(**keys)}, 4096, 0).x
    assert (values.mean(), values.std()) == pytest.approx((mean, deviation), rel=0.005)


def test_draws_follow_the_seed_and_more_samples_only_add():
    pair = {name: Distribution(uniform=[0, 1]) for name in "ab"}
    assert draw(pair, 10, 1).equals(draw(pair, 99, 1)[:10])
    assert not draw(pair, 10, 1).equals(draw(pair, 10, 2))


def test_operation_is_optimised_again_and_the_design_is_not(write):
    site = case({"electricity": 10}, tariffs=grid(1) | gas(0.5), technologies={"engine": engine(capex=3)})
    result = ies_cli.montecarlo(write(uncertain(site, **{"tariffs.gas.price": {"uniform": [0, 2]}})), samples=500)
    assert result.total_cost.values == pytest.approx(30 + 240 * np.minimum(result["tariffs.gas.price"].values, 1))
    assert solves(result) < 10


def test_draws_that_multiply_each_other_and_an_annuity(write):
    distributions = {
        "carbon_tax": {"uniform": [0, 900]},
        "tariffs.gas.emissions": {"uniform": [0.5, 2], "apply": "factor"},
        "technologies.*.capex": {"uniform": [1, 2], "apply": "factor"},
        "technologies.boiler.lifetime": {"uniform": [1, 9]},
    }
    result = ies_cli.montecarlo(write(heated(**distributions)), samples=100)
    tax, factor, capex, life = (result[name].values for name in distributions)
    assert result.emissions.values == pytest.approx(0.24 * factor)
    assert result.total_cost.values == pytest.approx(30 * capex / life + 240 + tax * 0.24 * factor)
    assert solves(result) < 10


def test_a_sample_that_the_design_cannot_serve_is_counted(write):
    factor = {"buildings.*.demand.heat": {"uniform": [0.5, 1.5], "apply": "factor"}}
    result = ies_cli.montecarlo(write(heated(**factor)), samples=4)
    demand = 240 * result["buildings.*.demand.heat"].values
    assert result.unserved_energy.values == pytest.approx(np.maximum(demand - 240, 0), abs=1e-6)
    assert result.total_cost.values == pytest.approx(30 + np.minimum(demand, 240))
    assert json.loads(result.attrs["statistics"])["status"] == {"optimal": 2, "unserved": 2}


def test_the_cap_gives_way_before_the_demand(write):
    result = ies_cli.montecarlo(
        write(heated(**{"tariffs.gas.emissions": {"uniform": [0, 2]}}) | {"carbon_cap": 0.24}), samples=2
    )
    assert (sorted(result.status.values), result.unserved_energy.max()) == (["optimal", "over_cap"], 0)


@pytest.mark.parametrize("seed", [0, 6])
@pytest.mark.slow
def test_every_sample_is_within_its_gap_of_its_own_optimum(write, seed):
    site = {key: value for key, value in random_case(seed).items() if key != "carbon_cap"}
    distributions = {"tariffs.gas.price": {"uniform": [0.02, 0.12]}, "carbon_tax": {"uniform": [0, 300]}}
    path = write(uncertain(site, **distributions))
    design = ies_cli.run(path, extras=False)
    result = ies_cli.montecarlo(path, design=design, samples=64)
    assert result.gap.max() <= 0.01 + 1e-9
    for sample in (result.isel(sample=index) for index in (7, 50)):
        settings = {name: float(sample[name]) for name in distributions}
        unmoved = {
            "uncertainty.distributions": {"tariffs.gas.emissions": {"uniform": [1, 1 + 1e-12], "apply": "factor"}}
        }
        exact = ies_cli.montecarlo(path, settings | unmoved, design=design, samples=1, gap=0).total_cost.item()
        assert sample.bound - 1e-3 <= exact <= sample.total_cost + 1e-3


def test_the_command_writes_samples_statistics_and_a_ranking(ies, write, tmp_path):
    distributions = {"tariffs.gas.price": {"uniform": [1, 2]}, "technologies.boiler.capex": {"uniform": [1, 9]}}
    write(heated(**distributions), "case.yaml")
    ies("run", "--set", "technologies.boiler.capacity.min=15", "--out", "big")
    summary = json.loads(ies("montecarlo", "--design", "big", "--samples", 256, "--json").out)
    # The two parts of the cost range over 240 and 120, so their variances are as 4 to 1.
    assert [(each["input"], each["share_of_variance"]) for each in summary["influence"]["total_cost"]] == [
        ("tariffs.gas.price", pytest.approx(0.8, abs=0.01)),
        ("technologies.boiler.capex", pytest.approx(0.2, abs=0.01)),
    ]
    assert summary["total_cost"]["mean"] == pytest.approx(360 + 75, rel=1e-3)
    samples = pd.read_csv(tmp_path / "results/case/samples.csv")
    assert samples.total_cost.std() / samples.total_cost.mean() == pytest.approx(summary["total_cost"]["cv"])


@pytest.mark.parametrize(
    ("distributions", "message"),
    [
        ({}, "distributions: is missing"),
        ({"tariffs.gaz.price": {"uniform": [0, 1]}}, "did you mean gas"),
        ({"tariffs.gaz.price": {"uniform": [0, 1], "apply": "factor"}}, "did you mean gas"),
        ({"technologies.boiler.capex": {"normal": [1, 9]}}, "cut it off with min or max"),
        ({"carbon_tax": {"uniform": [2, 1]}}, "must rise"),
        ({"carbon_tax": {"min": 1}}, "needs exactly one of"),
    ],
)
def test_a_bad_distribution(write, distributions, message):
    with pytest.raises(ies_cli.InputError, match=message):
        ies_cli.montecarlo(write(heated(**distributions)), samples=8)


@pytest.mark.parametrize("charges", ["demand_charges", "energy_charges"])
def test_falling_tiers_get_their_bounds_as_in_a_run(write, charges):
    """A month has 20 kWh and a peak of 10 kW."""
    meter = grid(**{charges: {"c": {"tiers": [{"up_to": 5, "rate": 9}, {"rate": 6}]}}})
    spread = {"distributions": {"tariffs.grid.price": {"uniform": [0.1, 0.4]}}}
    samples = ies_cli.montecarlo(write(case({"electricity": 10}, tariffs=meter, uncertainty=spread)), samples=8)
    tiers = 12 * (5 * 9 + 6 * (5 if charges == "demand_charges" else 15))
    assert samples.total_cost.values == pytest.approx(240 * samples["tariffs.grid.price"].values + tiers)


def test_draws_on_the_cost_of_shifting_load_are_repriced(write):
    """Half of the dear step's 60 kWh is moved wherever that costs less than the 2 that it saves."""
    name = "buildings.house.flexible.electricity.shift_cost"
    site = case({"electricity": 10}, tariffs=grid([1, 1, 1, 3]))
    site["buildings"]["house"]["flexible"] = {"electricity": {"down": 0.5, "shift_cost": 1}}
    result = ies_cli.montecarlo(write(uncertain(site, **{name: {"uniform": [0.5, 3]}})), samples=100)
    assert result.total_cost.values == pytest.approx(360 - 30 * np.maximum(2 - result[name].values, 0))
    assert solves(result) < 10


def test_draws_on_the_cost_of_wear_are_repriced(write):
    """The store is filled once, with 30 kWh, wherever its wear costs less than the 2 that a kWh saves."""
    name = "technologies.battery.wear.replacement_cost"
    battery = store(capacity=30, wear={"cycle_life": 100, "replacement_cost": 100})
    site = case({"electricity": 10}, tariffs=grid([1, 1, 1, 3]), technologies={"battery": battery})
    result = ies_cli.montecarlo(write(uncertain(site, **{name: {"uniform": [50, 300]}})), samples=100)
    assert result.total_cost.values == pytest.approx(360 - 30 * np.maximum(2 - result[name].values / 100, 0))
    assert solves(result) < 10


def test_a_drawn_rate_reaches_plant_on_a_cost_curve(write):
    site = heated(discount_rate={"uniform": [0, 0.5]})
    site["technologies"] = {"boiler": boiler(capex_curve=[[5, 4], [10, 3]], capacity={"max": 20})}
    result = ies_cli.montecarlo(write(site), samples=50)
    assert result.total_cost.values == pytest.approx(30 * (1 + result.discount_rate.values) + 240)
    assert solves(result) < 10


@pytest.mark.parametrize("samples", [1, 6])
def test_a_price_under_a_minimum_bill_is_not_taken_for_a_mere_price(write, samples):
    site = case({"electricity": 10}, tariffs=grid(1, minimum_charge={"per_year": 300}))
    result = ies_cli.montecarlo(
        write(uncertain(site, **{"tariffs.grid.price": {"uniform": [1.1, 2]}})), samples=samples
    )
    assert result.total_cost.values == pytest.approx(np.maximum(240 * result["tariffs.grid.price"].values, 300))


def test_a_draw_on_a_point_of_a_cost_curve(write):
    name = "technologies.boiler.capex_curve.1.1"
    site = heated(**{name: {"uniform": [2.5, 3.5]}})
    site["technologies"] = {"boiler": boiler(capex_curve=[[5, 4], [10, 3]], capacity={"max": 20})}
    result = ies_cli.montecarlo(write(site), samples=20)
    assert result.total_cost.values == pytest.approx(10 * result[name].values + 240)
