import pytest
from parts import boiler, case, converter, cost, engine, gas, grid, size, solar, store

import ies_cli


def heated(**keys):
    """10 kW all day: 240 kWh of gas."""
    return case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(**keys)})


def test_capex_is_an_annuity(solve):
    # 0.1 / (1 - 1.1^-2) = 0.576190
    assert cost(solve(heated(capex=21, lifetime=2) | {"discount_rate": 0.1}), "capital") == 121


def test_existing_capacity_pays_om_but_no_capex(solve):
    plan = solve(heated(capex=5, fixed_om=2, capacity={"existing": 4}))
    assert (cost(plan, "capital"), cost(plan, "fixed_om")) == (30, 20)


@pytest.mark.parametrize(
    ("capacity", "expected"),
    [
        ({"min": 15}, 15),
        ({"unit_size": 4}, 12),
        ({"unit_size": 4, "existing": 3}, 11),
        ({"min_if_built": 9, "existing": 4}, 13),
        (25, 25),
    ],
)
def test_allowed_sizes(solve, capacity, expected):
    assert size(solve(heated(capex=1, capacity=capacity)), "boiler") == expected


@pytest.mark.parametrize(("fixed_capex", "built", "total"), [(100, 10, 230), (120, 0, 240)])
def test_fixed_capex_is_paid_once_or_not_at_all(solve, fixed_capex, built, total):
    # The engine saves 120 on energy, and costs 10 beside its fixed part.
    technologies = {"engine": engine(capex=1, fixed_capex=fixed_capex)}
    plan = solve(case({"electricity": 10}, tariffs=grid() | gas(0.5), technologies=technologies))
    assert (size(plan, "engine"), cost(plan)) == (built, total)


def test_fixed_capex_is_not_paid_for_existing_plant(solve):
    assert cost(solve(heated(fixed_capex=99, capacity={"existing": 10}))) == 240


def test_embodied_emissions_are_spread_and_taxed(solve):
    plan = solve(
        heated(embodied_emissions=800, lifetime=4, capacity={"existing": 5}) | {"carbon_tax": 7, "discount_rate": 0.1}
    )
    assert (float(plan.emissions), cost(plan, "carbon")) == (pytest.approx(1), 7)


@pytest.mark.parametrize(
    "keys", [{}, {"capacity": {"max": 900}}, {"fixed_capex": 3}, {"min_load": 0.1, "capacity": {"max": 50}}]
)
def test_a_free_size_is_the_least_that_is_needed(solve, keys):
    assert size(solve(heated(**keys)), "boiler") == 10


def test_a_free_store_is_the_least_that_is_needed(solve):
    technologies = {"battery": store(capacity={"max": 5000})}
    plan = solve(case({"electricity": [0, 10, 0, 0]}, tariffs=grid([1, 9, 2, 2]), technologies=technologies))
    assert size(plan, "battery") == 60


@pytest.mark.parametrize("capacity", [{}, {"max": 1e9}])
def test_a_derived_bound_does_not_cut_off_a_size_far_above_the_demand(solve, capacity):
    # At a thousandth of availability, 1 kW takes 1000 kW of panels.
    technologies = {"pv": solar(0.001, capex=0.001, fixed_capex=2, capacity=capacity)}
    plan = solve(
        case({"electricity": 1}, tariffs=grid(), technologies=technologies, carriers={"electricity": {"vent": True}})
    )
    assert (size(plan, "pv"), cost(plan)) == (1000, 3)


def test_without_a_sound_bound_the_error_asks_for_one(solve):
    technologies = {"boiler": boiler(min_load=0.5)}
    with pytest.raises(ies_cli.InputError, match=r"yaml:\d+: technologies.boiler.capacity.max: is needed"):
        solve(case({"heat": 10}, tariffs=gas(), technologies=technologies), method="direct")


@pytest.mark.parametrize(("gap", "pump", "total"), [(0, 1, 3100 - 0.5), (0.01, 0, 3100)])
def test_a_speck_is_built_only_if_the_gap_leaves_no_room_for_doing_without(solve, gap, pump, total):
    # One kW of heat pump, 1% of the peak, costs 5.7 more than one of boiler and saves 6.2 to run.
    technologies = {"boiler": boiler(capex=1), "pump": converter("electricity", "heat", capex=6.7, capacity={"max": 1})}
    plan = solve(case({"heat": 100}, tariffs=gas(1.25) | grid(1.25 - 6.2 / 24), technologies=technologies), gap=gap)
    assert (size(plan, "pump"), cost(plan)) == (pump, total)
