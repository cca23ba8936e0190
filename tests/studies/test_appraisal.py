"""Studies against business as usual. A kW of sun costs 100, and earns 24 a year for 10 years, at a price of 1."""

import json

import numpy as np
import pandas as pd
import pytest
from parts import boiler, case, converter, engine, gas, grid, solar
from pytest import approx
from random_cases import random_case, random_year, with_terms

import ies_cli
from ies_cli.studies.sensitivity.break_even import break_even


def sunny(draws=None, **terms):
    data = case(
        {"electricity": 10}, tariffs=grid(1, emissions=500), technologies={"pv": solar(1, capex=100, lifetime=10)}
    )
    return data | {"business_case": {"years": 10, **terms}, "uncertainty": {"distributions": draws or {}}}


def heated(draws=None):
    """A heat pump for 200 saves 120 a year on a boiler for 100."""
    plant = {
        "boiler": boiler(capex=10, lifetime=10),
        "pump": converter("electricity", "heat", 4, capex=20, lifetime=10),
    }
    data = case({"heat": 10}, tariffs=grid(2) | gas(1), technologies=plant, business_case={"years": 10})
    return data | {"uncertainty": {"distributions": draws or {}}}


def test_each_point_of_a_sweep_has_its_own_baseline(write):
    found = ies_cli.sweep(write(sunny()), {"carbon_tax": [0, 1], "tariffs.grid.price": [0.25, 1]})
    assert found.npv.values.ravel() == approx([0, 1400, 800, 2600])
    assert found.annual_saving.values.ravel() == approx([0, 140, 80, 260])
    assert found.payback_years.values.ravel() == approx([np.nan, 1000 / 240, 1000 / 180, 1000 / 360], nan_ok=True)
    assert "npv" not in ies_cli.sweep(write(sunny()), {"carbon_tax": [0]}, extras=False)


def test_a_sweep_of_the_terms_alone_is_not_taken_for_one_point(write, tmp_path):
    path = write(sunny(grants={"pv": {"share": 0.1}}))
    found = ies_cli.sweep(path, {"business_case.grants.pv.share": [0.1, 0.5]}, out=tmp_path / "out")
    assert found.npv.values.ravel() == approx([1500, 1900])


def test_a_front_says_what_each_point_is_worth(write):
    data = sunny()
    data["technologies"]["pv"]["capex"] = 300
    assert ies_cli.pareto(write(data | {"carbon_tax": 9}), points=3).npv.values == approx([0, -300, -600], abs=0.01)


def test_a_study_goes_on_without_a_baseline(ies, write):
    data = case({"steam": 10}, tariffs=gas(1), technologies={"chp": engine(byproducts={"steam": 0.5}, capex=1)})
    data |= {"carriers": {"electricity": {"vent": True}}}
    path = write(data | {"uncertainty": {"distributions": {"tariffs.gas.price": {"uniform": [1, 2]}}}})
    for command in (("sweep", "--carbon-tax", "0,1"), ("pareto",), ("montecarlo", "--samples", 4)):
        done = ies(command[0], path, *command[1:], "--out", "out")
        assert (done.code, "in business as usual" in done.out + done.err) == (0, True)
    done = ies("sensitivity", path)
    assert (done.code != 0, "there is no NPV: in business as usual" in done.err) == (True, True)


@pytest.mark.parametrize("optimise", [False, True])
def test_samples_meet_the_same_draws(write, optimise):
    draws = {
        "tariffs.grid.price": {"uniform": [0.1, 1]},
        "technologies.pv.capex": {"uniform": [0.8, 1.6], "apply": "factor"},
        "business_case.escalation.grid": {"uniform": [-0.05, 0.05]},
        "carbon_tax": {"uniform": [0, 0.1]},
    }
    found = ies_cli.montecarlo(
        write(sunny(draws, optimise=optimise, grants={"pv": {"share": 0.2, "max": 220}})), samples=64
    )
    price, capex, rise, tax = (found[name].values for name in draws)
    spent = 1000 * capex - np.minimum(200 * capex, 220)
    npv = 240 * price * ((1 + rise) ** 10 - 1) / rise + 1200 * tax - spent
    assert found.npv.values == approx(npv)
    assert found.annual_saving.values == approx(npv / 10 if optimise else 240 * price + 120 * tax - 100 * capex)
    assert found.total_cost.values == approx(spent / 10 if optimise else 100 * capex)
    assert (found.payback_years.isnull().values == (npv < 0)).all()
    figures = json.loads(found.attrs["statistics"])["business_case"]
    assert 0 < figures["chance_of_negative_npv"] == (npv < 0).mean() < 1
    assert figures["influence"][0]["input"] == "tariffs.grid.price"
    # No sample had to be built in full.
    assert json.loads(found.attrs["run"])["solve"]["solves"] < 32


def test_samples_with_fronts_are_appraised_without_the_tax(write):
    data = sunny({"tariffs.grid.price": {"uniform": [0.5, 1]}}) | {"carbon_tax": 9}
    ies_cli.montecarlo(path := write(data), samples=4, pareto_points=2, out=path.with_name("out"))
    samples = pd.read_csv(path.with_name("out") / "samples.csv")
    assert samples.npv.values == approx(2400 * samples["tariffs.grid.price"].values - 1000)


def test_the_plant_of_business_as_usual_has_the_drawn_price(write):
    found = ies_cli.montecarlo(write(heated({"technologies.boiler.capex": {"uniform": [5, 15]}})), samples=4)
    assert found.npv.values == approx(1200 - 200 + 10 * found["technologies.boiler.capex"].values)


def test_demand_that_goes_unserved_is_no_saving(write):
    """Above 10 kW both sides fall short, and each pays for the rest as for gas."""
    data = heated({"buildings.house.demand.heat": {"uniform": [5, 15]}})
    found = ies_cli.montecarlo(write(data), samples=8)
    assert found.npv.values == approx(120 * found["buildings.house.demand.heat"].values.clip(max=10) - 100)
    data["technologies"]["pump"]["capacity"] = {"min": 15}
    found = ies_cli.montecarlo(write(data), samples=8)
    assert found.npv.values == approx(120 * found["buildings.house.demand.heat"].values - 200)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_sample_is_worth_what_a_trial_of_its_numbers_is(write, seed):
    data = with_terms(random_case(seed), seed)
    data.pop("carbon_cap", None)
    data["business_case"]["optimise"] = seed % 3 > 0
    path = ["tariffs.gas.price", "technologies.pv.capex", "technologies.chp.variable_om"][seed % 3]
    data.setdefault("uncertainty", {})["distributions"] = {path: {"uniform": [0.6, 1.4], "apply": "factor"}}
    file = write(data)
    plan = ies_cli.run(file, gap=1e-6, prices=False)
    samples = ies_cli.montecarlo(file, design=plan, samples=2, gap=1e-6).sortby(path)
    section, name, key = path.split(".")
    ends = samples[path].values * data[section][name][key]
    moved = ies_cli.sensitivity(file, design=plan, inputs={path: ends.tolist()}, gap=1e-6)
    room = 1e-5 * float(plan.life_cycle_cost)
    assert float(moved.npv) == approx(ies_cli.summary(plan)["business_case"]["npv"], abs=room)
    assert samples.npv.values == approx([moved.npv_low.item(), moved.npv_high.item()], abs=room)


@pytest.mark.slow
def test_studies_on_typical_days_are_held_to_the_years_npv(write, tmp_path):
    data = with_terms(random_year(3, tmp_path), 3)
    data["uncertainty"] = {"distributions": {"tariffs.gas.price": {"uniform": [0.99999, 1], "apply": "factor"}}}
    plan = ies_cli.run(file := write(data), prices=False)
    npv = approx(ies_cli.summary(plan)["business_case"]["npv"], abs=1e-3 * float(plan.life_cycle_cost))
    samples = ies_cli.montecarlo(file, design=plan, samples=2, gap=1e-3)
    assert json.loads(samples.attrs["run"])["time"]["kind"] == "typical_days"
    assert (float(samples.npv.mean()), float(ies_cli.sensitivity(file, design=plan, inputs="discount_rate").npv)) == (
        npv,
        npv,
    )


def test_a_tornado_by_hand(ies, write, tmp_path):
    done = ies("sensitivity", write(sunny(grants={"pv": {"share": 0.1}})), "--out", "out")
    table = pd.read_csv("out/sensitivity.csv").set_index("input")
    assert "NPV 1,500 over 10 years" in done.out
    assert table.swing.is_monotonic_decreasing
    shown = ["value", "low", "high", "npv_low", "npv_high", "break_even"]
    expected = {
        "tariffs.grid.price": [1, 0.8, 1.2, 1020, 1980, 900 / 2400],
        "investment.pv": [100, 80, 120, 1680, 1320, 240 / 0.9],
        # What it yields beyond the demand is lost.
        "technologies.pv.availability": [1, 0.8, 1.2, 1020, 1500, 900 / 2400],
        "business_case.grants.pv": [1, 0.8, 1.2, 1480, 1520, np.nan],
        "technologies.pv.lifetime": [10, 8, 12, 2500 - 1250, 2500 - 1000 * 10 / 12, 4],
    }
    for name, row in expected.items():
        assert table.loc[name, shown].tolist() == approx(row, rel=1e-4, nan_ok=True), name
    irr = table.break_even["discount_rate"]
    assert 240 * (1 - (1 + irr) ** -10) / irr == approx(900, rel=1e-5)
    assert "Investment in pv (breaks even at 267" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", ["technologies.pv.lifetime", "discount_rate", "business_case.escalation.grid"])
def test_ageing_plant_has_the_mean_output_of_each_trial(write, path):
    data = sunny(escalation={"grid": 0.02}, optimise="rate" not in path) | {"discount_rate": 0.05}
    data["technologies"]["pv"] |= {"degradation": 0.05, "capacity": {"min": 8, "max": 8}}
    ends = (6, 14) if "lifetime" in path else (0.01, 0.09)
    data["uncertainty"] = {"distributions": {path: {"uniform": list(ends)}}}
    file = write(data)

    def worth(value):
        return ies_cli.summary(ies_cli.run(file, {path: float(value)}, prices=False))["business_case"]["npv"]

    moved, samples = ies_cli.sensitivity(file, inputs={path: ends}), ies_cli.montecarlo(file, samples=3)
    assert (moved.npv_low.item(), samples.npv[2].item()) == approx((worth(ends[0]), worth(samples[path][2])))
    assert worth(moved.break_even.item()) == approx(0, abs=3e-3 * moved.npv.item())
    assert "technologies.pv.mean_output" not in samples


def test_a_whole_number_breaks_even_at_a_whole_number(write):
    """The plant is 600 short of paying, and the incentive gives 240 a year."""
    data = sunny(incentives={"pv": {"per_kwh": 1, "years": 5}}, optimise=True)
    data["technologies"]["pv"] |= {"capex": 300, "capacity": {"max": 10}}
    found = ies_cli.sensitivity(write(data), inputs="business_case.incentives.pv.years")
    assert [found[key].item() for key in ("low", "high", "npv_low", "break_even")] == approx([4, 6, 360, 2])


def test_any_number_can_be_moved(write):
    inputs = {"technologies.boiler.efficiency": (0.8, 1.25), "business_case.years": None, "investment.boiler": (0, 10)}
    found = ies_cli.sensitivity(write(heated()), inputs=inputs).sel(input=list(inputs))
    assert found.npv_low.values == approx([3000 - 1300, 880, 1000])
    assert found.npv_high.values == approx([1920 - 1300, 1320, 1100])
    assert found.break_even[0] == approx(2400 / 1300, rel=2e-3)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--by", 20), "--by"),
        (("--input", "tariffs.gird.price"), "did you mean tariffs.grid.price?"),
        (("--input", "investment.pvv"), "did you mean investment.pv?"),
        (("--input", "discount_rate=0,5"), "from 0 to 0.99"),
        (("--input", "discount_rate=0.1"), "expected PATH or PATH=LOW,HIGH"),
        (("--input", "tariffs.grid.price=2,3"), "give a value below that and one above"),
        (("--input", "technologies.pv.fixed_om"), "is 0, which no share moves"),
        (("--input", "technologies.pv.capex=-5,200"), "technologies.pv.capex at -5"),
        (("--input", "technologies.pv.type"), "technologies.pv.type is no number"),
    ],
)
def test_faults(ies, write, flags, said):
    done = ies("sensitivity", write(sunny()), *flags)
    assert (done.code, said in done.err) == (2, True), done.err


@pytest.mark.parametrize(
    ("npv", "even"),
    [
        (lambda x: 5 - x, 5),
        (lambda x: 1 / x - 0.125, 8),
        (lambda x: x - 2, 2),
        (lambda x: x + 1, np.nan),
        (lambda x: 1, np.nan),
    ],
)
def test_break_even(npv, even):
    assert break_even(npv, 1, (0.8, 1.2), (0.01, 10), 1e-9) == approx(even, rel=1e-5, nan_ok=True)
