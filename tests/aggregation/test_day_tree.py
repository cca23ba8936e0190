from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from parts import grid, tariff

import ies_cli
from ies_cli.aggregation import clustering
from ies_cli.aggregation.clustering import k_means, k_medoids
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare

DATES = pd.date_range("2023-01-01", "2023-12-31")
METHODS = ["hierarchical", "k-medoids", "k-means"]
SEASONS = {"winter": "12-3", "summer": "6-9", "between": ["4-5", "10-11"]}
SEASON_OF_DATE = np.array(list("wwwbbssssbbw"))[DATES.month - 1]


@pytest.fixture
def site(tmp_path):
    """A case from demands given as dates by four steps."""

    def site(demands, count=None, **rules):
        pd.DataFrame({name: np.ravel(kw) for name, kw in demands.items()}).to_csv(tmp_path / "kw.csv", index=False)
        return {
            "time": {"step_hours": 6, "clustering": rules} | ({"typical_days": count} if count else {}),
            "buildings": {
                "a": {"demand": {name: {"file": "kw.csv", "column": name, "unit": "kW"} for name in demands}}
            },
            "tariffs": {name: tariff(name, 1) for name in demands},
        }

    return site


@pytest.fixture
def prepared(write):
    return lambda case: prepare(check_case(read_source(write(case))))


def noise(*carriers):
    rng = np.random.default_rng(0)
    return {carrier: rng.uniform(1, 9, (365, 4)) for carrier in carriers}


def never_mixes(days, labels):
    return (labels[days.picked][days.stands_in] == labels).all()


@pytest.mark.parametrize("method", METHODS)
def test_twenty_clusters_and_two_peak_days_within_seasons_and_kinds_of_day(site, prepared, method):
    demands = noise("electricity", "heat", "cooling")
    demands["electricity"][50, 0] = demands["heat"][10, 0] = demands["cooling"][200, 0] = 9.5
    rules = {"method": method, "seasons": SEASONS, "working_days": "mon-fri", "peak_days": ["heat", "cooling"]}
    days = prepared(site(demands, 20, **rules)).days
    assert len(days.names) == 22
    assert days.weights[days.stands_in[[10, 200]]].tolist() == [1, 1]
    assert never_mixes(days, SEASON_OF_DATE)
    assert never_mixes(days, DATES.dayofweek < 5)


def test_each_branch_gets_a_day_and_holidays_are_days_off(site, prepared):
    # 2023 has 105 days at weekends. 1 January is a Sunday already, and 1 May a Monday.
    case = site(noise("heat"), 1, working_days="mon-fri", peak_days=[])
    case["time"]["holidays"] = ["01-01", "5-1", "02-29"]
    assert sorted(prepared(case).days.weights) == [106, 259]


def test_the_tree_keeps_the_tariff_calendar(site, prepared):
    case = site(noise("electricity"), 1, seasons=SEASONS, peak_days=[])
    case["tariffs"] = grid({"time_of_use": [{"months": 7, "value": 2}, {"value": 1}]})
    assert sorted(prepared(case).days.weights) == [31, 122 - 31, 121, 122]


def test_names_and_order_of_seasons_change_nothing(site, prepared):
    renamed = dict(zip("abc", reversed(SEASONS.values()), strict=True))
    first, second = (prepared(site(noise("heat"), 7, seasons=seasons)).days for seasons in (SEASONS, renamed))
    assert (first.stands_in == second.stands_in).all()


@pytest.mark.parametrize(
    ("method", "expected"),
    [("k-means", [6, 2, 0, 0]), ("k-medoids", [8, 0, 0, 0]), ("hierarchical", [4, 4, 0, 0])],
)
def test_the_day_that_stands_for_a_cluster(site, prepared, method, expected):
    # The mean is (6, 2). The day nearest to it is (3, 3); the medoid is (9, 0). Both are scaled to the mean total.
    kw = np.repeat([[9, 0, 0, 0], [0, 7, 0, 0], [3, 3, 0, 0]], [219, 73, 73], axis=0)
    inputs = prepared(site({"heat": kw}, 1, method=method, peak_days=[])).inputs
    assert inputs.demand.values.ravel().tolist() == pytest.approx(expected)


def test_swaps_mend_the_greedy_start():
    # The greedy start takes the point in the middle, which the best pair does not have.
    points = np.array([0, 1, 2, 10, 19, 20, 21.0])
    distance = abs(points - points[:, None])
    best = min(distance[:, pair].min(axis=1).sum() for pair in combinations(range(7), 2))
    assert distance[:, k_medoids(distance, 2)].min(axis=1).sum() == best == 13


def test_k_means_leaves_each_point_with_its_nearest_mean():
    points = np.random.default_rng(0).uniform(size=200)
    labels = k_means((points - points[:, None]) ** 2, 6)
    means = np.bincount(labels, points) / np.bincount(labels)
    assert len(means) == 6
    assert (abs(points[:, None] - means).argmin(axis=1) == labels).all()


@pytest.mark.parametrize("method", METHODS)
def test_days_repeat_and_are_clustered_once(site, prepared, monkeypatch, method):
    case = site(noise("heat"), 9, method=method)
    first = prepared(case).days
    monkeypatch.setattr(clustering, "_known", {})
    assert (prepared(case).days.stands_in == first.stands_in).all()
    monkeypatch.delattr(clustering, "_around_means")
    monkeypatch.delattr(clustering, "_around_medoids")
    assert prepared(case).days.names == first.names


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("target", "count", "error"), [(0.5, 1, 0.3826), (0.1, 2, 0.0447), (0.01, 3, 0)])
def test_an_error_target_takes_the_days_that_it_needs(site, prepared, method, target, count, error):
    # 146 days at 0 kW, 146 at 1 and 73 at 10. One day: the deviation. Two: 0.5 kW off on four days in five.
    kw = np.repeat([0, 1, 10], [146 * 4, 146 * 4, 73 * 4])
    time = prepared(site({"heat": kw}, method=method, max_error=target, peak_days=[])).describe_time()
    assert time["days"] == count
    assert time["error"] == {"measure": "duration_rmse", "reached": pytest.approx(error, abs=1e-4), "target": target}


def test_the_error_step_by_step_sees_when_a_peak_comes(site, prepared):
    kw = np.eye(4)[np.arange(365) % 3]
    counts = [
        len(prepared(site({"heat": kw}, max_error=0.01, error_measure=measure, peak_days=[])).days.names)
        for measure in ("duration_rmse", "rmse")
    ]
    assert counts == [1, 3]


def test_the_error_counts_series_that_a_scenario_sets(site, prepared):
    case = site({"heat": np.ones(365 * 4), "other": np.repeat(np.arange(365) % 3, 4)}, max_error=0.01, peak_days=[])
    del case["buildings"]["a"]["demand"]["other"]
    case["uncertainty"] = {"scenarios": {"x": {"probability": 1, "set": {"buildings.a.demand.heat.column": "other"}}}}
    assert len(prepared(case).days.names) == 3


def test_the_whole_year_needs_no_change_to_the_clustering(site, write):
    assert ies_cli.read_inputs(write(site(noise("heat"), "all", max_error=0.1))).sizes["day"] == 365


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"seasons": {"a": "1-6", "b": "6-12"}}, "seasons: June is in a and b"),
        ({"seasons": {"a": "1-10"}}, "seasons: no season has November, December"),
        ({"seasons": {"a": "1-13"}}, "seasons.a: 1-13 is not understood"),
        ({"working_days": "often"}, "working_days: often is not understood"),
        ({"peak_days": "haet"}, "peak_days: no building has a demand for haet; did you mean heat?"),
        ({"method": "kmeans"}, "method: must be 'hierarchical', 'k-medoids' or 'k-means'"),
        ({"max_error": 5}, "max_error: must be below 1, not 5; for 5% write 0.05"),
        ({"max_error": 0.05}, "remove either max_error or typical_days"),
        ({"season": {}}, "did you mean seasons?"),
    ],
)
def test_faults(site, faults, rules, message):
    (fault,) = faults(site(noise("heat"), 4, **rules))
    assert message in fault


def test_given_days_are_not_clustered(site, faults):
    (fault,) = faults(site(noise("heat"), method="k-means"), {"time.days": {"day": 365}})
    assert "remove either clustering or days" in fault
