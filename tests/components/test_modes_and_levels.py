"""Further inputs, machines with several modes, heat at several temperatures, and supply that must be taken."""

import pytest
from parts import case, converter, cost, gas, grid, size, solar, steps, tariff

import ies_cli

CLIMATE = {"latitude": 50, "longitude": 8, "temperature": [5] * 12, "irradiation": [0.5] * 12}


def test_a_further_input_is_drawn_with_the_first(solve):
    pump = converter("electricity", "heat", 3, extra_inputs={"waste": 2}, capacity=50)
    plan = solve(case({"heat": 30}, tariffs=grid(1) | {"sewer": tariff("waste", 0.1)}, technologies={"pump": pump}))
    assert cost(plan) == 240 + 48


def test_a_further_input_that_nothing_supplies_is_named(faults):
    pump = converter("electricity", "heat", 3, extra_inputs={"waste": 2})
    assert "nothing supplies its input, waste" in faults(case({"heat": 1}, tariffs=grid(), technologies={"p": pump}))[0]


def reversible(heat, cooling, **keys):
    modes = {"cool": {"output": "cooling", "efficiency": 2, "rating": 0.5}}
    plant = {"pump": converter("electricity", "heat", 4, modes=modes, capex=1, **keys)}
    return case({"heat": heat, "cooling": cooling}, tariffs=grid(1), technologies=plant)


@pytest.mark.rules("converter: shared_by_modes")
def test_a_reversible_heat_pump_is_paid_for_once(solve):
    """6 kW of cooling take 12 kW of it."""
    plan = solve(reversible([8, 0, 0, 0], [0, 0, 6, 0]))
    assert (size(plan, "pump"), cost(plan)) == (12, 12 + 6 * (2 + 3))


def test_modes_that_share_a_step_share_the_capacity(solve):
    assert size(solve(reversible(8, 6)), "pump") == 20


def test_the_minimum_load_is_that_of_the_machine(solve):
    site = reversible([8, 0, 0, 0], [0, 0, 1, 0], min_load=0.5) | {"carriers": {"cooling": {"vent": True}}}
    assert steps(solve(site).mode_power) == [0, 0, 2, 0]


def one_at_a_time(demand):
    site = reversible(0, 0, one_mode_a_step=True, capacity={"max": 100})
    site["technologies"]["pump"]["modes"]["wash"] = {"output": "hot_water", "efficiency": 4}
    site["tariffs"] |= {f"dear {name}": tariff(name, 2) for name in ("heat", "cooling", "hot_water")}
    return site | {"buildings": {"house": {"demand": demand}}}


@pytest.mark.rules("converter: never_both(output)")
def test_one_mode_a_step_leaves_the_other_demand_to_be_bought(solve):
    assert cost(solve(one_at_a_time({"heat": 8, "cooling": 2}))) == 8 + 24 * (2 + 4)


@pytest.mark.rules("converter: never_both(alone)")
def test_and_so_among_the_further_modes(solve):
    assert cost(solve(one_at_a_time({"hot_water": 8, "cooling": 2}))) == 8 + 24 * (2 + 4)


def levels(demand, **technologies):
    carriers = {"hot": {"temperature": 70, "serves": "warm"}, "warm": {"temperature": 35}}
    return case(demand, tariffs=gas(1) | grid(1), technologies=technologies, carriers=carriers)


def test_hotter_heat_serves_a_colder_demand_and_not_the_other_way(solve):
    hot, warm = converter("gas", "hot", capex=1), converter("electricity", "warm", 4, capacity=100)
    assert cost(solve(levels({"hot": 1, "warm": 4}, burner=hot))) == 5 + 120
    assert cost(solve(levels({"hot": 1, "warm": 4}, burner=hot, pump=warm))) == 1 + 24 + 24


def test_business_as_usual_may_use_the_hotter_plant(write):
    plan = ies_cli.run(write(levels({"warm": 4}, burner=converter("gas", "hot", capex=1))))
    assert ies_cli.summary(plan)["business_case"]["annual_saving"] == pytest.approx(0, abs=1e-6)


def test_a_cop_follows_the_level_that_it_feeds(write):
    def cop(**keys):
        return {"heat_pump": keys}

    modes = {"high": {"output": "hot", "efficiency": cop()}}
    plant = {f"at {c}": converter("electricity", "warm", cop(supply_temperature=c)) for c in (35, 70)}
    site = levels({"hot": 1, "warm": 1}, pump=converter("electricity", "warm", cop(), modes=modes), **plant)
    inputs = ies_cli.read_inputs(write(site | {"time": {"typical_days": 2}, "site": {"weather": CLIMATE}}))
    low, high, own = (inputs.converter_efficiency.sel(converter=name) for name in ("at 35", "at 70", "pump"))
    assert (own.values == low.values).all()
    assert steps(inputs.mode_efficiency) == high.values.ravel().tolist()
    assert (low > high + 1).all()


@pytest.mark.parametrize(
    ("carriers", "said"),
    [
        ({"hot": {"temperature": 30, "serves": "warm"}, "warm": {"temperature": 45}}, "30 °C cannot serve warm"),
        ({"hot": {"serves": "warm"}, "warm": {"serves": "hot"}}, "in turn"),
        ({"hot": {"serves": "wamr"}}, "did you mean warm?"),
    ],
)
def test_levels_that_cannot_serve_each_other_are_refused(faults, carriers, said):
    assert said in " ".join(faults(levels({"warm": 1}, burner=converter("gas", "hot")) | {"carriers": carriers}))


def taken(share, **keys):
    return case(
        {"electricity": 4}, tariffs=grid(9, **keys), technologies={"mill": solar(1, capacity=10, must_take=share)}
    )


@pytest.mark.rules("renewable: must_take")
def test_what_must_be_taken_is_exported_at_a_loss(solve):
    assert cost(solve(taken(True, export_price=-1))) == 6 * 24
    assert cost(solve(taken(0.5, export_price=-1))) == 24


def test_with_nowhere_to_go_it_is_named(solve):
    with pytest.raises(ies_cli.InfeasibleError, match=r"technologies\.mill\.must_take"):
        solve(taken(True))


def test_a_fixed_design_that_cannot_take_it_says_so(write):
    path = write(taken(0.4))
    year = ies_cli.verify(ies_cli.run(path), settings={"buildings.house.demand.electricity": 3})
    assert (year.attrs["status"], steps(year.renewable_refused)) == ("over_limit", [1] * 4)
