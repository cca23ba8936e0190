import pytest
from parts import case, cost, grid, series, steps

import ies_cli
from ies_cli.results.audit import violations
from ies_cli.results.tables import dispatch_table

PRICES = [1, 2, 3, 4]


def flexible(house=None, sections=None, **keys):
    """10 kW throughout costs 600 as it stands."""
    plain = case({"electricity": 10}, tariffs=grid(PRICES), **sections or {})
    plain["buildings"]["house"] |= {"flexible": {"electricity": keys}} | (house or {})
    return plain


@pytest.mark.rules("flexible_load: load_down", "flexible_load: load_up", "flexible_load: load_made_up")
def test_load_moves_from_dear_steps_to_cheap_ones_and_none_vanishes(solve):
    plan = solve(flexible(down=0.2))
    assert steps(plan.imported) == [12, 12, 8, 8]
    assert cost(plan) == 600 - 12 * (3 + 1)
    assert ies_cli.summary(plan)["flexible"] == {"electricity": pytest.approx({"moved": 24, "curtailed": 0})}
    assert dispatch_table(plan)["house.electricity.change [kW]"].tolist() == pytest.approx([2, 2, -2, -2])


def test_each_step_has_its_own_limits(solve):
    assert steps(solve(flexible(down=series([0, 0.1, 0.1, 0.5]), up=1)).imported) == [17, 9, 9, 5]


def test_a_shift_has_to_earn_its_cost(solve):
    plan = solve(flexible(down=0.2, shift_cost=2))
    assert steps(plan.imported) == [12, 10, 10, 8]
    assert cost(plan, "flexibility") == 24


@pytest.mark.rules("flexible_load: load_curtail")
def test_curtailment_is_limited_by_the_day_and_paid_for(solve):
    plan = solve(flexible(down=0.3, up=0, curtail=0.1, curtail_cost=1.5))
    assert steps(plan.imported) == [10, 10, 9, 7]
    assert cost(plan) == 600 - 6 * (3 + 12) + 24 * 1.5


def test_only_what_a_retrofit_leaves_is_flexible(solve):
    """On the demand before the retrofit, the last steps would fall to 0."""
    lights = {"lights": {"led": {"capex": 1, "lifetime": 1, "saves": {"electricity": 0.5}}}}
    assert steps(solve(flexible({"retrofit": lights}, down=0.5)).imported) == [7.5, 7.5, 2.5, 2.5]


def test_distribution_losses_follow_the_load(solve):
    lossy = {"carriers": {"electricity": {"distribution_efficiency": 0.5}}}
    assert steps(solve(flexible(sections=lossy, down=0.2)).imported) == [24, 24, 16, 16]


def test_critical_load_cannot_wait_for_an_outage_to_end(solve):
    outage = {"outages": {"storm": {"hours": 6, "start": 0}}}
    with pytest.raises(ies_cli.InfeasibleError):
        solve(flexible(sections=outage, down=1, curtail=1, curtail_cost=0))


def test_business_as_usual_moves_nothing(write):
    figures = ies_cli.summary(ies_cli.run(write(flexible(down=0.2))))
    assert figures["business_case"]["as_usual"]["total_cost"] == pytest.approx(600)


def test_the_audit_finds_load_that_is_not_made_up(solve):
    plan = solve(flexible(down=0.2))
    assert any("not made up" in each for each in violations(plan.assign(load_added=plan.load_added * 0)))


@pytest.mark.parametrize(
    ("house", "message"),
    [
        ({"flexible": {"electricty": {"down": 0.1}}}, "no demand for this carrier; did you mean electricity?"),
        ({"flexible": {"electricity": {"down": 0.1, "curtail": 0.1}}}, "curtail needs a curtail_cost"),
        ({"flexible": {"electricity": {"down": 20}}}, "for 20% write 0.2"),
        ({"response": {"electricity": {"down": 0.1, "elasticity": 0.2}}}, "is also under `flexible`"),
        ({"flexible": {}, "response": {"electricity": {"down": 0.1, "alpha": 1}}}, "both alpha and beta"),
    ],
)
def test_faults(faults, house, message):
    (fault,) = faults(flexible(house, down=0.1))
    assert message in fault


@pytest.mark.parametrize(("look_ahead", "daily"), [(12, 600 - 12 * (1 + 1)), (24, 600 - 12 * (3 + 1))])
def test_a_short_look_ahead_moves_load_only_within_its_sight(write, look_ahead, daily):
    year = flexible(down=0.2) | {"time": {"typical_days": 1, "step_hours": 6}}
    plan = ies_cli.dispatch(ies_cli.run(write(year), extras=False), look_ahead=look_ahead)
    assert cost(plan) == 365 * daily
