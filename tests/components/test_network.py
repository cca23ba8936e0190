import pytest
from parts import case, cost, tariff

import ies_cli

POSITIONS = {"a": {"x": 0, "y": 0}, "b": {"x": 300, "y": 400}, "c": {"x": 300, "y": 1400}}


def town(**network):
    """Heat is cheap at a, and wanted at c. a to b is 500 m, b to c 1000 m, and a to c 1432 m."""
    return case(
        buildings={"house": {"node": "c", "demand": {"heat": 1}}, "shed": {"node": "b", "demand": {"heat": 0}}},
        tariffs={"cheap": tariff("heat", 1, at="a"), "dear": tariff("heat", 9, at=["b", "c"])},
        positions=POSITIONS,
        networks={"net": {"carrier": "heat", "lifetime": 1, "capacity": {"max": 50}, **network}},
    )


@pytest.mark.parametrize(
    ("keys", "links"),
    [
        ({}, ["a-b", "a-c", "b-c"]),
        ({"max_distance": 1000}, ["a-b", "b-c"]),
        ({"nearest": 1}, ["a-b", "b-c"]),
        ({"nodes": ["c", "a"]}, ["a-c"]),
    ],
)
def test_candidate_links(write, keys, links):
    assert ies_cli.read_inputs(write(town(**keys))).link.values.tolist() == [f"net {ends}" for ends in links]


def test_cost_and_loss_follow_the_length(solve):
    # With the detour the two links are 1 and 2 km long, and lose 30% and 50%.
    plan = solve(town(max_distance=1000, detour=2, capex_per_metre=0.01, loss=0.1, loss_per_km=0.2))
    assert (cost(plan, "capital"), cost(plan, "energy")) == (30, 24 / 0.7 / 0.5)


@pytest.mark.rules("link: never_both(sent)")
def test_without_relay_nothing_passes_through_a_node(solve):
    site = town(max_distance=1000)
    assert cost(solve(site)) == 24
    assert cost(solve(site | {"carriers": {"heat": {"relay": False}}})) == 9 * 24


def test_a_link_takes_its_length_from_latitude_and_longitude(write):
    positions = {"a": {"latitude": 60, "longitude": 0}, "c": {"latitude": 60, "longitude": 0.02}}
    links = {"pipe": {"carrier": "heat", "between": ["a", "c"], "capex_per_metre": 1, "lifetime": 1}}
    site = town() | {"positions": positions, "networks": {}, "links": links}
    assert ies_cli.read_inputs(write(site)).asset_annual_fixed_capex.item() == pytest.approx(1112, abs=0.1)


def test_a_network_takes_a_preset(write):
    inputs = ies_cli.read_inputs(write(town(preset="heat_pipe", nodes=["a", "b"])))
    assert inputs.asset_annual_fixed_capex.item() == 500 * 200


@pytest.mark.parametrize(
    ("site", "message"),
    [
        (town(max_distance=1), "offers no link"),
        (town(loss_per_km=0.9), "would lose all"),
        (town(nodes=["a", "cc"]), "cc has no position"),
        (town() | {"positions": POSITIONS | {"a": {"x": 1}}}, "needs x and y"),
        (town() | {"positions": POSITIONS | {"aa": {"x": 1, "y": 1}}}, "did you mean a?"),
    ],
)
def test_a_bad_network(faults, site, message):
    assert any(message in fault for fault in faults(site))
