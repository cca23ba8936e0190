"""Small random networks against a search over every set of pipes."""

import random
from itertools import combinations, product
from math import dist, inf

import pytest
from parts import case, cost, series, tariff
from pytest import approx

from ies_cli.physics.hydraulics import carried_kw

SIZES = {"DN20": (0.0217, 2, 8), "DN25": (0.0285, 2.8, 10), "DN40": (0.0431, 4.5, 13)}
SEEDS = [pytest.param(seed, marks=() if seed < 3 else pytest.mark.slow) for seed in range(15)]


def layout(seed, plants):
    draw = random.Random(seed)
    at = {node: (draw.uniform(0, 300), draw.uniform(0, 300)) for node in [*plants, *"abcd"]}
    demands = {node: [draw.uniform(1, 24) for _ in range(4)] for node in "abcd"}
    prices = {node: draw.uniform(0.1, 0.4) if node in plants else draw.uniform(0.5, 2.2) for node in at}
    return at, demands, prices


def site(at, demands, prices, **keys):
    return case(
        buildings={node: {"node": node, "demand": {"heat": series(kw)}} for node, kw in demands.items()},
        positions={node: {"x": x, "y": y} for node, (x, y) in at.items()},
        tariffs={node: tariff("heat", price, at=node) for node, price in prices.items()},
        **keys,
    )


def forests(plants):
    """Every way to give some of the nodes a parent that leads to a plant, with each one's path there."""
    for parents in product([None, *plants, *"abcd"], repeat=4):
        parent, paths = {n: p for n, p in zip("abcd", parents, strict=True) if p}, {}
        for node in parent:
            paths[node] = [node]
            while paths[node][-1] in parent and len(paths[node]) < 6:
                paths[node].append(parent[paths[node][-1]])
        if all(path[-1] in plants for path in paths.values()):
            yield parent, paths


def cheapest_pipes(at, demands, prices, plants, diversity):
    best = inf
    for parent, paths in forests(plants):
        for count in range(len(parent) + 1):
            for connected in combinations(parent, count):
                behind = {node: [max(demands[k]) for k in connected if node in paths[k]] for node in parent}
                if not all(behind.values()):
                    continue
                total = sum(6 * sum(kw) * prices[paths[k][-1] if k in connected else k] for k, kw in demands.items())
                total, lost = total + 30 * count, dict.fromkeys(parent, 0)
                for node in sorted(parent, key=lambda each: -len(paths[each])):
                    length, peaks = dist(at[node], at[parent[node]]), behind[node]
                    flow = max(peaks) + diversity * (sum(peaks) - max(peaks)) + lost[node]
                    fit = [s for s in SIZES.values() if carried_kw(s[0], 200, 3, 80, 50) >= flow + s[2] * length / 1000]
                    _, price, watts = fit[0] if fit else (0, inf, 0)
                    total += length * (price + 24 * watts / 1000 * prices[paths[node][-1]])
                    lost[parent[node]] = lost.get(parent[node], 0) + lost[node] + watts * length / 1000
                best = min(best, total)
    return best


@pytest.mark.parametrize("seed", SEEDS)
def test_pipes(solve, seed):
    plants, diversity = "pq"[: 1 + seed % 2], (1, 0.6, 0.8)[seed % 3]
    at, demands, prices = layout(seed, plants)
    diameters = {name: {"capex_per_metre": price, "heat_loss": watts} for name, (_, price, watts) in SIZES.items()}
    keys = {"carrier": "heat", "plants": list(plants), "lifetime": 1, "pumping": False, "nearest": 9}
    pipes = {"net": keys | {"diameters": diameters, "diversity": diversity, "connection_capex": 30}}
    found = cost(solve(site(at, demands, prices, pipes=pipes)))
    assert found == approx(cheapest_pipes(at, demands, prices, plants, diversity), rel=1e-6)


def cheapest_links(at, demands, prices):
    """With fixed costs alone, each node buys where it is cheapest along the links that are built, losses included."""
    pairs, best = list(combinations(at, 2)), inf
    for built in product([False, True], repeat=len(pairs)):
        links = [(*pair, dist(at[pair[0]], at[pair[1]])) for pair, taken in zip(pairs, built, strict=True) if taken]
        price = dict(prices)
        for _, (one, other, length) in product(at, links):
            kept = 1 - 0.3 * length / 1000
            price[one], price[other] = min(price[one], price[other] / kept), min(price[other], price[one] / kept)
        energy = sum(6 * sum(kw) * price[node] for node, kw in demands.items())
        best = min(best, energy + 2 * sum(length for *_, length in links))
    return best


@pytest.mark.parametrize("seed", SEEDS)
def test_links(solve, seed):
    at, demands, prices = layout(seed, "p")
    keys = {"carrier": "heat", "capex_per_metre": 2, "lifetime": 1, "loss_per_km": 0.3}
    networks = {"net": keys | {"direction": ("choose", "both")[seed % 2]}}
    found = cost(solve(site(at, demands, prices, networks=networks)))
    assert found == approx(cheapest_links(at, demands, prices), rel=1e-6)
