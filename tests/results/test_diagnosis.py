import pytest
from parts import boiler, case, engine, gas, grid, solar, store

import ies_cli


@pytest.mark.parametrize(
    ("impossible", "phrases"),
    [
        (
            case({"heat": [5, 12, 30, 5]}, tariffs=gas(), technologies={"boiler": boiler(capacity={"max": 10})}),
            [
                "heat at site is short by 20 kW on day at 12:00, the worst of 2 steps",
                "boiler.capacity.max (10 kW at site)",
            ],
        ),
        (
            case({"heat": 10}, tariffs=gas(max_import=8), technologies={"boiler": boiler(efficiency=0.5)}),
            ["heat at site is short by 6 kW", "tariffs.gas.max_import (8 kW at site)"],
        ),
        (
            case({"heat": [2, 10, 10, 10]}, tariffs=gas(), technologies={"boiler": boiler(capacity=10, min_load=0.5)}),
            ["heat at site is short by 2 kW on day at 00:00", "technologies.boiler.min_load"],
        ),
        (
            case({"heat": [0, 10, 0, 0]}, tariffs=gas(), technologies={"boiler": boiler(capacity=10, ramp=0.1)}),
            ["short by 4 kW", "technologies.boiler.ramp"],
        ),
        (
            case({"electricity": 10, "heat": 4}, tariffs=gas(), technologies={"chp": engine(byproducts={"heat": 1})}),
            ["electricity at site is short by 6 kW", "carriers.heat.vent"],
        ),
        (
            case({"electricity": 1}, technologies={"pv": solar([0, 1, 1, 1], capex=1)}),
            ["short by 1 kW on day at 00:00", "pv.availability is 0 then"],
        ),
        (
            case(
                {"electricity": 10},
                tariffs=grid(emissions=500),
                technologies={"pv": solar([0, 0, 1, 1], capex=999)},
                carbon_cap=50,
            ),
            ["carbon_cap of 50 t", "the lowest that can be met is 60.00 t"],
        ),
    ],
)
def test_an_infeasible_case_says_what_is_short_and_why(solve, impossible, phrases):
    with pytest.raises(ies_cli.InfeasibleError) as error:
        solve(impossible)
    for phrase in phrases:
        assert phrase in str(error.value)


@pytest.mark.parametrize(
    ("technology", "tariffs"),
    [
        (solar(1, capex=1), grid(export_price=0.5)),
        (solar(1, capex=1, fixed_capex=5), grid(export_price=0.5)),
        (solar(1, capex=1), grid(export_price=2)),
        (store(capex=1), grid([1, 1, 9, 9], export_price={"daily": [0, 0, 8, 8]})),
    ],
)
def test_an_unbounded_case_names_what_earns(solve, technology, tariffs):
    with pytest.raises(ies_cli.UnboundedError, match="selling on grid and .*building mint.*tariffs.grid.max_export"):
        solve(case({"electricity": 1}, tariffs=tariffs, technologies={"mint": technology}))
