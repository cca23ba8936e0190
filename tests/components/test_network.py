import pandas as pd
import pytest
import xarray as xr
from parts import case, cost, store, tariff

import ies_cli
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.highs import Highs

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


def relaxed_cost(planner, site):
    lp = Highs(relaxation(planner(site).instance().problem))
    lp.run()
    return lp.objective


def far_town(**network):
    """The two links cost 150 and save 192. A limit of 50 kW would let the relaxation pay a fiftieth of them."""
    return town(max_distance=1000, capex_per_metre=0.1, **network)


@pytest.mark.rules("reach: tree_built", "reach: way_in_tree", "reach: way_goes_on", "reach: unreached_step")
def test_the_relaxation_pays_for_the_whole_way_to_a_node(planner):
    assert relaxed_cost(planner, far_town()) == pytest.approx(150 + 24)


@pytest.mark.rules("reach: unreached_sum")
def test_a_store_is_no_supply_in_the_relaxation(planner):
    site = far_town() | {"technologies": {"tank": store(carrier="heat", at="c", capacity=100)}}
    assert relaxed_cost(planner, site) == pytest.approx(150 + 24)


@pytest.mark.rules("reach: tree_runs")
def test_the_relaxation_reaches_a_node_only_in_the_chosen_direction(planner):
    own = planner(far_town(direction="choose"))
    backward = own.model.by_column({"link_runs": xr.DataArray([0.0, 1.0], dims="way")}, 0.0) > 0
    lp = Highs(own.instance().problem.with_fixed(backward, 1).relaxed())
    lp.run()
    assert lp.objective == pytest.approx(150 + 9 * 24)


def test_links_on_a_map_are_listed_and_drawn(ies, write, tmp_path):
    assert ies("run", write(far_town(loss_per_km=0.1)), "--out", "out", "--gap", 0).code == 0
    table = pd.read_csv("out/pipes.csv")
    assert table[["start", "end", "length_m", "investment"]].values.tolist() == [
        ["a", "b", 500, 50],
        ["b", "c", 1000, 100],
    ]
    assert table.peak_kw.tolist() == pytest.approx([1 / 0.9 / 0.95, 1 / 0.9])
    assert "True to scale" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_shortage_behind_links_with_a_fixed_cost_is_named(planner):
    site = far_town()
    site["tariffs"]["dear"] |= {"at": "c", "max_import": 0.25}
    own = planner(site)
    with pytest.raises(ies_cli.InfeasibleError, match="heat at c is short by 0.75 kW"):
        own.solve(own.instance(fixed={"built": xr.DataArray(0.0)}))
