from math import nan

import pytest
from parts import boiler, case, engine, gas, grid, solar, store, tariff
from pytest import approx

import ies_cli
from ies_cli.studies.run import economics


@pytest.fixture
def priced(solve):
    return lambda case: solve(case, prices=True)


def price(plan, carrier="electricity", node="site"):
    return approx(plan.marginal_price.sel(carrier=carrier, node=node).values.ravel().tolist(), abs=1e-6, nan_ok=True)


def test_weights_are_divided_out_and_the_tax_is_in(priced):
    dear = {"probability": 0.25, "scale": {"tariffs.grid.price": 2}}
    data = case({"electricity": [1, 1, 1, 5]}, tariffs=grid([1, 2, 3, 4], emissions=1), carbon_tax=100)
    data |= {"time": {"days": {"day": 365}, "step_hours": 6}}
    plan = priced(data | {"uncertainty": {"scenarios": {"base": {"probability": 0.75}, "dear": dear}}})
    assert price(plan) == [1.1, 2.1, 3.1, 4.1, 2.1, 4.1, 6.1, 8.1]
    mean = 1.25 * (1 + 2 + 3 + 5 * 4) / 8 + 0.1
    assert ies_cli.summary(plan)["prices"]["carriers"]["site"]["electricity"] == approx(
        {"mean": mean, "min": 1.1, "max": 8.1}
    )


def test_the_peak_pays_for_the_plant_and_an_idle_step_has_the_price_of_its_first_kwh(priced):
    plan = priced(
        case({"heat": [0, 4, 10, 4]}, tariffs=gas(), technologies={"boiler": boiler(efficiency=0.5, capex=30)})
    )
    assert price(plan, "heat") == [2, 2, 2 + 30 / 6, 2]
    assert price(plan, "gas") == [1, 1, 1, 1]


def test_integers_stay_fixed(priced):
    """The engine is off where the demand is below its minimum load, so there the grid sets the price."""
    plant = {"engine": engine(capacity=10, min_load=0.5)}
    assert price(priced(case({"electricity": [2, 8, 8, 12]}, tariffs=grid(3) | gas(), technologies=plant))) == [
        3,
        1,
        1,
        3,
    ]


def test_a_meter_keeps_its_way(priced):
    """Buying at 1 to sell at 2 would earn without limit."""
    plant = {"pv": solar([0, 1, 1, 0], capacity=10)}
    assert price(priced(case({"electricity": 4}, tariffs=grid(1, export_price=2), technologies=plant))) == [1, 2, 2, 1]


def test_a_link_passes_the_price_on_with_its_loss(priced):
    data = case({"heat": 10}, tariffs={"waste": tariff("heat", 1, at="works")})
    pipe = {"carrier": "heat", "between": ["works", "site"], "loss": 0.2, "fixed_capex": 5, "lifetime": 1}
    plan = priced(data | {"links": {"pipe": pipe}})
    assert (price(plan, "heat", "works"), price(plan, "heat")) == ([1] * 4, [1.25] * 4)


def test_no_price_where_no_more_can_be_had(priced):
    plan = priced(case({"heat": [5, 10, 5, 5]}, tariffs=gas() | grid(), technologies={"boiler": boiler(capacity=10)}))
    assert price(plan, "heat") == [1, nan, 1, 1]
    assert price(plan) == [nan] * 4


def test_the_price_of_unserved_energy_is_a_ceiling(priced):
    data = case({"electricity": 10}, tariffs=grid([1, 9, 1, 1]), carriers={"electricity": {"unserved_cost": 5}})
    assert price(priced(data)) == [1, 5, 1, 1]


def test_an_outage_has_no_price(priced):
    data = case({"electricity": 10}, tariffs=grid(1) | gas(2), technologies={"engine": engine(capex=1)})
    assert price(priced(data | {"outages": {"storm": {"hours": 6, "start": 0}}})) == [1] * 4 + [nan] * 4


@pytest.mark.parametrize(("cap", "per_tonne", "per_kwh"), [(0.06, 4000, 3), (5, 0, 1)])
def test_the_carbon_cap(priced, cap, per_tonne, per_kwh):
    """Green power costs 2 more and saves half a kg."""
    tariffs = grid(1, emissions=0.5) | {"green": tariff("electricity", 3)}
    plan = priced(case({"electricity": 10}, tariffs=tariffs, carbon_cap=cap))
    assert ies_cli.summary(plan)["prices"]["carbon_cap"] == approx(per_tonne) == float(plan.carbon_cap_price)
    assert price(plan) == [per_kwh] * 4


def test_a_large_model_has_prices_only_when_asked(ies, write, monkeypatch):
    monkeypatch.setattr(economics, "QUICK_COLUMNS", 3)
    path = write(case({"electricity": 10}, tariffs=grid()))
    assert "ask for them with --prices" in ies("run", path, "--out", "out", "--no-report").out
    assert "marginal_price" not in ies_cli.open_result("out")
    assert ies("run", path, "--out", "out", "--prices", "--no-report").code == 0
    assert "marginal_price" in ies_cli.open_result("out")


def levelised(plan, name):
    keys = ("full_load_hours", "own_cost", "input_cost", "byproduct_credit", "levelised_cost")
    return approx([float(plan[f"asset_{key}"].sel(asset=f"{name} at site")) for key in keys], nan_ok=True)


def cogeneration():
    chp = engine(efficiency=0.4, byproducts={"heat": 0.4}, capex=12, variable_om=0.1, capacity={"max": 5})
    plant = {"chp": chp, "boiler": boiler(efficiency=0.8, capacity=40), "pv": solar(1, capex=1e3)}
    return case({"electricity": 10, "heat": 20}, tariffs=grid(5) | gas(1), technologies=plant)


def test_inputs_and_byproducts_are_valued_at_marginal_prices(solve):
    plan = solve(cogeneration(), extras=True)
    assert levelised(plan, "chp") == [24, 0.6, 2.5, 1.25, 1.85]
    assert levelised(plan, "boiler") == [9, 0, 1.25, 0, 1.25]
    assert levelised(plan, "pv") == [nan] * 5


def test_without_marginal_prices_only_what_has_a_tariff_is_valued(write):
    data = cogeneration() | {"carbon_tax": 100}
    data["tariffs"]["gas"]["emissions"] = 2
    data["technologies"]["chp"]["embodied_emissions"] = 24
    assert levelised(ies_cli.run(write(data), prices=False), "chp") == [24, 0.7, 3, nan, nan]


def test_a_store_is_levelised_over_its_discharge(solve):
    battery = store(capex=0.5, charge_efficiency=0.8, discharge_rate=0.5)
    plan = solve(
        case({"electricity": [0, 0, 0, 10]}, tariffs=grid([1, 9, 9, 9]), technologies={"b": battery}), extras=True
    )
    assert levelised(plan, "b") == [2, 0.5, 1.25, 0, 1.75]
