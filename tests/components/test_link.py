import pytest
from parts import boiler, case, cost, gas, tariff


def two_nodes(**keys):
    """Heat is cheap at a in the first half of the day and at b in the second. Each wants 10 kW when it is dear."""
    buildings = {
        "a": {"node": "a", "demand": {"heat": {"daily": [0, 0, 10, 0]}}},
        "b": {"node": "b", "demand": {"heat": {"daily": [10, 10, 0, 0]}}},
    }
    tariffs = {"a": tariff("heat", [1, 1, 9, 9], at="a"), "b": tariff("heat", [9, 9, 1, 1], at="b")}
    pipe = {"carrier": "heat", "between": ["a", "b"], "lifetime": 1, **keys}
    return case(buildings=buildings, tariffs=tariffs, links={"pipe": pipe})


@pytest.mark.rules("link: link_capacity")
def test_the_loss_is_taken_from_what_is_sent(solve):
    plan = solve(two_nodes(loss=0.2, capex=1, variable_om=0.1))
    assert (plan.link_capacity.item(), cost(plan, "energy"), cost(plan, "variable_om")) == (
        pytest.approx(12.5),
        225,
        22.5,
    )


@pytest.mark.parametrize(
    ("keys", "total"),
    [
        ({"direction": "both"}, 180),
        ({"direction": "forward"}, 120 + 540),
        ({"direction": "forward", "between": ["b", "a"]}, 1080 + 60),
        ({"direction": "choose", "between": ["b", "a"]}, 120 + 540),
    ],
)
def test_direction(solve, keys, total):
    assert cost(solve(two_nodes(**keys))) == total


@pytest.mark.parametrize(("length", "total"), [(100, 180 + 1005), (200, 1620)])
def test_length_adds_to_the_fixed_cost(solve, length, total):
    assert cost(solve(two_nodes(length=length, capex_per_metre=10, fixed_capex=5))) == total


@pytest.mark.rules("link: never_both(both)")
def test_it_never_burns_energy_by_running_both_ways(solve):
    paid = two_nodes(loss=0.5, capacity=100)
    paid["tariffs"] = {"a": tariff("heat", -1, at="a")}
    assert cost(solve(paid)) == -(2 * 120 + 60)


@pytest.mark.rules("link: turnover_limit", "link: link_turnover")
def test_a_mesh_needs_no_limits(solve):
    """A plant without demand feeds two buildings. The way round through b has the lower fixed cost."""
    pipes = {"pb": (["p", "b"], 1), "bc": (["b", "c"], 1), "pc": (["p", "c"], 500)}
    links = {
        n: {"carrier": "heat", "between": ends, "loss": 0.5, "fixed_capex": c, "lifetime": 1}
        for n, (ends, c) in pipes.items()
    }
    plan = solve(
        case(
            buildings={node: {"node": node, "demand": {"heat": 1}} for node in "bc"},
            tariffs=gas(),
            technologies={"boiler": boiler(at="p")},
            carriers={"heat": {"vent": True}},
            links=links,
        )
    )
    assert cost(plan) == 2 + 6 * 24
    assert plan.link_capacity.to_series().to_dict() == pytest.approx({"pb": 6, "bc": 2, "pc": 0})
