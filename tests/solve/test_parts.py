import random

import pytest
from parts import boiler, case, converter, gas, grid, series, tariff
from pytest import approx

import ies_cli
from ies_cli.solve.parts import parts_of


def street(seed, count, piped):
    draw, names = random.Random(seed), [f"n{number}" for number in range(count)]
    demands = {name: {"heat": series([draw.uniform(1, 9) for _ in range(4)]), "electricity": 1} for name in names}
    site = case(
        buildings={name: {"node": name, "demand": demand} for name, demand in demands.items()},
        tariffs=gas(2) | grid(3),
        technologies={
            "boiler": boiler(capex=5, fixed_capex=40, lifetime=1),
            "pump": converter("electricity", "heat", 3, capex=20, fixed_capex=30, lifetime=1),
        },
    )
    if piped:
        site["positions"] = {name: {"x": draw.uniform(0, 200), "y": draw.uniform(0, 200)} for name in [*names, "p"]}
        sizes = {"DN20": {"capex_per_metre": 3}, "DN32": {"capex_per_metre": 4}}
        site["pipes"] = {"net": {"carrier": "heat", "plants": "p", "lifetime": 1, "diameters": sizes}}
        site["tariffs"]["waste"] = tariff("heat", 0.5, at="p")
    return site


@pytest.mark.parametrize(("seed", "count", "piped"), [(0, 13, False), (1, 5, True), (2, 6, True)])
def test_parts_give_the_optimum_of_the_whole(write, planner, seed, count, piped):
    site = street(seed, count, piped)
    assert len(parts_of(planner(site).instance().problem)) >= count - 1
    whole, by_parts = (ies_cli.run(write(site), gap=0, extras=False, method=each) for each in ("direct", "auto"))
    assert (float(by_parts.total_cost), float(by_parts.bound)) == approx((float(whole.total_cost),) * 2, rel=1e-6)


def test_a_carbon_cap_joins_the_parts(planner):
    site = street(0, 13, False) | {"carbon_cap": 1}
    site["tariffs"]["gas"]["emissions"] = 0.2
    assert parts_of(planner(site).instance().problem) == []


def test_a_part_without_a_plan_is_named(write):
    site = street(0, 13, False)
    site["technologies"] = {"boiler": boiler(capex=5, lifetime=1, capacity={"max": 9})}
    site["buildings"]["n7"]["demand"]["heat"] = 10
    with pytest.raises(ies_cli.InfeasibleError, match="heat at n7 is short by 1 kW"):
        ies_cli.run(write(site))
