import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ies_cli.aggregation.sampled.history import history_of
from ies_cli.aggregation.sampled.matching import match_moments
from ies_cli.aggregation.sampled.reduction import reduce_days
from ies_cli.aggregation.sampled.sample import sample_errors
from ies_cli.case.calendar import Calendar
from ies_cli.case.loading.branches import Scenario
from ies_cli.case.series.forms import DEMAND
from ies_cli.profiles.year import Profile, Year

WEEKEND = np.arange(365) % 7 > 4


def history(*series, **stays):
    base = {("series", number): Profile(values, DEMAND) for number, values in enumerate(series)}
    return history_of(Year(Calendar(), base, [Scenario()], [{}], [], {}, stays=stays))


def loads(steps):
    random = np.random.default_rng(1)
    return np.exp(0.3 * random.normal(size=(365, 1)) + 0.2 * random.normal(size=(365, steps)))


def matched(real, count, seed=0):
    return match_moments(real, count, np.random.default_rng(seed))[0]


@pytest.mark.parametrize(("count", "steps"), [(100, 24), (1000, 96)])
def test_four_moments_and_correlations_are_those_of_the_year(count, steps):
    real = loads(steps)
    drawn = matched(history(real), count)
    assert drawn.mean(axis=0) == approx(real.mean(axis=0), rel=1e-9)
    assert drawn.std(axis=0) == approx(real.std(axis=0), rel=1e-3)
    assert stats.skew(drawn) == approx(stats.skew(real), abs=0.05)
    assert stats.kurtosis(drawn, fisher=False) == approx(stats.kurtosis(real, fisher=False), rel=0.05)
    assert np.abs(np.corrcoef(drawn.T) - np.corrcoef(real.T)).max() < 0.03
    assert len(np.unique(drawn, axis=0)) == count


def test_the_seed_decides():
    real = history(loads(4))
    assert (matched(real, 20) == matched(real, 20)).all()
    assert (matched(real, 20) != matched(real, 20, seed=1)).any()


def test_night_stays_dark_and_bounds_hold_with_columns_that_repeat():
    noon = (loads(3) - 0.8).clip(0, 1)
    real = np.column_stack([np.zeros(365), noon, 2 * noon[:, 0], np.full(365, 0.1)])
    drawn = matched(history(real), 50)
    assert (drawn >= real.min(axis=0)).all() and (drawn <= real.max(axis=0)).all()
    assert drawn.mean(axis=0) == approx(real.mean(axis=0))
    assert drawn[:, 4] == approx(2 * drawn[:, 1])


def test_more_variables_than_scenarios_and_the_errors_that_remain():
    real = loads(400)
    drawn = matched(history(real), 20)
    errors = sample_errors(history(real), drawn, np.full(20, 0.05))["errors"]
    pairs = (np.corrcoef(drawn.T) - np.corrcoef(real.T))[np.triu_indices(400, 1)]
    assert errors["correlation"] == approx(np.sqrt(np.mean(pairs**2)))
    assert errors["skewness"] == approx(np.sqrt(np.mean((stats.skew(drawn) - stats.skew(real)) ** 2)))
    assert errors["mean"] < 1e-9 and errors["deviation"] < 0.01 and errors["correlation"] < 0.13


def test_timetables_keep_whole_days_their_shares_and_their_loads():
    prices = np.where(WEEKEND[:, None], [1.0, 1], [1, 3])
    drawn = matched(history(prices, loads(6) + 3 * ~WEEKEND[:, None]), 70)
    assert np.unique(drawn[:, :2], axis=0).tolist() == [[1, 1], [1, 3]]
    assert (drawn[:, 1] == 1).sum() == approx(20, abs=1)
    assert ((drawn[:, 2:].mean(axis=1) < 2.8) == (drawn[:, 1] == 1)).all()


def test_vehicles_keep_their_absences_their_night_and_their_link_to_the_load():
    random, load = np.random.default_rng(2), loads(2)
    arrival = random.uniform(22, 26, 365)
    stays = np.column_stack([arrival % 24, 31 - arrival, load[:, 0] / load.max()])
    away = random.random(365) < 0.3
    stays[away] = 0
    real = history(load, cars=np.stack([stays, 0 * stays], axis=1)[None])
    drawn = matched(real, 100)
    car, never = real.stays("cars", drawn)[0].swapaxes(0, 1)
    comes = car[:, 1] > 0
    assert (never == 0).all()
    assert (~comes).sum() == approx(100 * away.mean(), abs=1)
    assert ((car[comes, 0] < 2) | ((car[comes, 0] >= 22) & (car[comes, 0] < 24))).all()
    assert (car[comes, 0] + car[comes, 1]) % 24 == approx(7)
    assert car[comes, 1:].mean(axis=0) == approx(stays[~away, 1:].mean(axis=0))
    assert np.corrcoef(car[comes, 2], drawn[comes, 0])[0, 1] > 0.95


def test_reduction_gives_each_day_to_the_nearest_that_is_kept():
    values = np.repeat([0.0, 1, 2, 10, 11, 12], [10, 45, 10, 100, 100, 100])[:, None]
    days, probabilities = reduce_days(history(values), 2)
    assert values[days, 0].tolist() == [1, 11]
    assert probabilities * 365 == approx([65, 300])
    assert reduce_days(history(values), 8)[1].min() > 0
