import pytest
from parts import boiler, case, cost, engine, gas, grid, size

import ies_cli


@pytest.mark.parametrize(
    ("curve", "kw", "gas_kw"),
    [
        ([[0.5, 0.5], [1, 1]], 5, 10),
        ([[0.5, 0.5], [1, 1]], 2, 4),
        ([[0.2, 0.5], [0.6, 0.75], [1, 1]], 4, 6),
        ([[0.5, 1.25], [1, 1]], 7.5, 7),
    ],
)
@pytest.mark.rules("converter: curve_capacity", "converter: curve_output", "converter: curve_input")
def test_input_follows_the_part_load_curve(solve, curve, kw, gas_kw):
    # Mixing no load with full load would take only `kw` of gas.
    plan = solve(case({"heat": kw}, tariffs=gas(), technologies={"boiler": boiler(capacity=10, part_load=curve)}))
    assert cost(plan) == gas_kw * 24


@pytest.mark.rules("converter: never_both(weight)")
def test_a_byproduct_cannot_be_had_by_leaving_the_curve(solve):
    # At half load the engine takes 4 kW and gives 4 kW of heat. Mixing no load with full load would give 5.
    technologies = {
        "chp": engine(capacity=10, part_load=[[0.5, 1.25], [1, 1]], byproducts={"heat": 1}),
        "boiler": boiler(efficiency=0.1),
    }
    assert cost(solve(case({"electricity": 5, "heat": 5}, tariffs=gas(), technologies=technologies))) == (4 + 10) * 24


def test_poor_part_load_favours_a_smaller_size(solve):
    # At 10 kW the three low steps would take 10 kW of gas each, not 5.
    technologies = {"engine": engine(capex=1, min_load=0.5, part_load=[[0.5, 0.5], [1, 1]])}
    plan = solve(case({"electricity": [5, 5, 5, 10]}, tariffs=gas() | grid(2), technologies=technologies))
    assert (size(plan, "engine"), cost(plan)) == (5, 5 + 120 + 60)


@pytest.mark.parametrize(("kw", "existing", "capital"), [(5, 0, 50), (20, 0, 140), (60, 0, 360), (25, 5, 140)])
@pytest.mark.rules("sizing: segment_chosen.integer", "sizing: only_if(part)", "sizing: segment_sizes")
def test_capex_follows_the_size_of_what_is_new(solve, kw, existing, capital):
    technologies = {"boiler": boiler(capex_curve=[[10, 10], [30, 6]], capacity={"existing": existing})}
    assert cost(solve(case({"heat": kw}, tariffs=gas(), technologies=technologies)), "capital") == capital


@pytest.mark.rules("sizing: segment_from")
def test_falling_capex_pays_for_one_large_plant(solve):
    buildings = {node: {"node": node, "demand": {"heat": 10}} for node in "ab"}
    links = {"pipe": {"carrier": "heat", "between": ["a", "b"], "capex": 3, "lifetime": 1, "direction": "forward"}}
    technologies = {"boiler": boiler(capex_curve=[[10, 10], [20, 6]])}
    plan = solve(case(buildings=buildings, tariffs=gas(), technologies=technologies, links=links))
    assert (size(plan, "boiler", "a"), cost(plan, "capital")) == (20, 120 + 30)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"part_load": [[30, 0.8], [100, 1]]}, "shares of capacity"),
        ({"part_load": [[1, 1], [0.5, 0.8]]}, "must rise"),
        ({"capex_curve": [[10, 10], [20, 4]]}, "no more in all"),
        ({"capex_curve": [[10, 10], [20, 8]], "capex": 5}, "in place of capex"),
    ],
)
def test_a_bad_curve(write, keys, message):
    with pytest.raises(ies_cli.InputError, match=message):
        ies_cli.read_inputs(write(case({"heat": 1}, tariffs=gas(), technologies={"boiler": boiler(**keys)})))
