import pytest
import xarray as xr
from random_cases import random_case, random_year, with_planners_rules

import ies_cli

pytestmark = pytest.mark.slow


def outcome(path, **options):
    try:
        return ies_cli.run(path, extras=False, **options)
    except ies_cli.InfeasibleError:
        return None


@pytest.mark.parametrize("seed", (0, 1, 2, 3, 4, 6, 12, 14, 15, 18, 21))
def test_both_methods_agree_within_their_gaps(write, seed):
    agree(write(random_case(seed)), [0.01, 0.002, 0][seed % 3])


@pytest.mark.parametrize("seed", (0, 1, 3, 4, 6, 9, 11, 12, 13, 14))
def test_so_they_do_under_the_planners_rules(write, seed):
    agree(write(with_planners_rules(random_case(seed), seed)), [0.01, 0.002, 0][seed % 3])


def test_a_bank_with_a_least_time_gets_its_plan_for_the_year_from_the_weeks(write, tmp_path, monkeypatch):
    """Its weeks would rather borrow a unit than wait, and no sizes could then be fitted to their schedules."""
    monkeypatch.setattr("ies_cli.solve.search.Search._search_the_rest", lambda *_: None)
    plan = outcome(write(with_planners_rules(random_year(2, tmp_path), 2)))
    assert (plan.attrs["status"], plan.sizes["day"]) == ("optimal", 365)


def agree(path, gap):
    direct, blocks = outcome(path, method="direct", gap=min(gap, 1e-4)), outcome(path, method="decompose", gap=gap)
    assert (direct is None) == (blocks is None)
    if direct is not None:
        assert blocks.bound <= direct.total_cost * (1 + 1e-7)
        assert direct.bound <= blocks.total_cost * (1 + 1e-7)
        assert blocks.gap <= gap + 1e-7


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_result_is_the_same_on_any_number_of_cores(write, monkeypatch, seed):
    path, plans = write(random_case(seed)), []
    for cores in (1, 2, 5):
        monkeypatch.setattr("ies_cli.solve.solver.usable_cores", lambda cores=cores: cores)
        plans.append(ies_cli.run(path, {"carbon_cap": 1e9}, method="decompose", extras=False))
    xr.testing.assert_equal(plans[0], plans[1])
    xr.testing.assert_equal(plans[0], plans[2])
