import pytest
import xarray as xr
from random_cases import random_case

import ies_cli

pytestmark = pytest.mark.slow


def outcome(path, **options):
    try:
        return ies_cli.run(path, extras=False, **options)
    except ies_cli.InfeasibleError:
        return None


@pytest.mark.parametrize("seed", (0, 1, 2, 3, 4, 6, 12, 14, 15, 18, 21))
def test_both_methods_agree_within_their_gaps(write, seed):
    path, gap = write(random_case(seed)), [0.01, 0.002, 0][seed % 3]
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
