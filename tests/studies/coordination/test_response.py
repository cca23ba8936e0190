import numpy as np
import pytest
import xarray as xr
from parts import boiler, case, gas, grid, series

from ies_cli.studies.coordination.users import Users, Utility


@pytest.mark.parametrize("seed", range(5))
def test_the_response_meets_its_optimality_conditions(seed):
    """Each day has a μ ≥ 0, 0 unless its sum binds, at which no step would gain by a change that it may make."""
    rng, shape = np.random.default_rng(seed), (2, 3, 24, 4)
    given = rng.uniform(0, 50, shape)
    utility = Utility(rng.uniform(0.01, 0.1, shape), rng.uniform(0, 3, shape), 0.7 * given, 1.3 * given)
    price, least = rng.uniform(0, 1, shape[:3]), rng.uniform(0.8, 1.1, (2, 3, 1, 4)) * given.sum(2, keepdims=True)
    taken = utility.best(price, least)

    assert ((utility.low <= taken) & (taken <= utility.high)).all()
    slack = taken.sum(2, keepdims=True) - least
    assert slack.min() > -1e-9
    assert (slack < 1e-9).any()
    assert (slack > 1).any()
    loss_at_margin = utility.alpha * taken + price[..., None] - utility.beta
    least_mu = np.where(taken > utility.low, loss_at_margin, 0).max(2, keepdims=True).clip(min=0)
    most_mu = np.where(taken < utility.high, loss_at_margin, np.inf).min(2, keepdims=True)
    assert (least_mu <= np.where(slack > 1e-6, np.minimum(most_mu, 0), most_mu) + 1e-9).all()


@pytest.fixture
def taken(prepared):
    def taken(response, carrier="electricity", prices=(1, 1, 3, 3), house=None, reduction=0):
        plain = case({carrier: 10}, tariffs=grid(list(prices)) | gas(0.9), technologies={"boiler": boiler()})
        plain["buildings"]["house"] |= {"response": {carrier: response}} | (house or {})
        design = xr.Dataset({"option_taken": ("option", [1] * ("retrofit" in (house or {})))})
        return pytest.approx(Users(prepared(plain)).markets(design)[carrier].taken(reduction).ravel().tolist())

    return taken


def test_an_elasticity_holds_around_the_mean_price(taken):
    """Half the mean price more or less, at 0.2, is a tenth of the demand."""
    assert taken({"elasticity": -0.2, "down": 0.5}) == [11, 11, 9, 9]


def test_the_bounds_of_a_step_hold(taken):
    assert taken({"elasticity": 2, "down": 0.2, "up": series([0.1, 0.4, 0, 0])}) == [11, 14, 8, 8]


def test_electricity_moves_but_does_not_vanish(taken):
    """Unbound, it would be 10, 10, 6, 6."""
    keys = {"elasticity": 0.2, "reference_price": 1, "down": 0.5}
    assert taken(keys) == [12, 12, 8, 8]
    assert taken(keys | {"curtail": 0.1}) == [11, 11, 7, 7]


def test_heat_may_vanish_but_does_not_rise(taken):
    keys = {"elasticity": 0.2, "reference_price": 0.5, "down": 0.5}
    assert taken(keys, "heat") == [8] * 4
    assert taken(keys, "heat", reduction=0.9) == [10] * 4


def test_alpha_and_beta_are_those_of_one_building(taken):
    assert taken({"alpha": 0.5, "beta": 7, "down": 1}, house={"count": 3}) == [36, 36, 24, 24]


def test_users_respond_with_what_a_retrofit_leaves(taken):
    lights = {"lights": {"led": {"capex": 1, "lifetime": 1, "saves": {"electricity": 0.5}}}}
    assert taken({"elasticity": 0.2, "down": 0.5}, house={"retrofit": lights}) == [5.5, 5.5, 4.5, 4.5]
