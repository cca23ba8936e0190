import json
from itertools import combinations

import pytest
from parts import case, cost, engine, gas, grid, size, steps

import ies_cli


def car(**keys):
    """It comes at 06:00 with 30 of its 100 kWh, and wants 90 at midnight."""
    stay = {"arrival": 6, "departure": 24, "arrival_soc": 0.3}
    return {"type": "ev_fleet", "vehicles": 1, "battery": 100, "charger_power": 10, "lifetime": 1, **stay, **keys}


def park(fleet, price=(1, 5, 2, 9), demand=0, **sections):
    return case({"electricity": demand}, tariffs=grid(list(price)), technologies={"cars": fleet}, **sections)


@pytest.mark.parametrize(
    ("keys", "total"),
    [
        ({"mode": "uncontrolled"}, 300),
        ({"mode": "smart"}, 120),
        ({"charge_efficiency": 0.8}, 120 + 15 * 5),
        ({"vehicles": 3}, 360),
        ({"arrival": 15}, 30 * 2 + 30 * 9),
        ({"arrival": 18, "departure": 6}, 60),
        ({"arrival": 18, "departure": 6, "mode": "uncontrolled"}, 540),
        ({"shortfall_penalty": 1.5}, 90),
    ],
)
@pytest.mark.rules("ev_fleet: vehicle_continuity")
def test_charging(solve, keys, total):
    assert cost(solve(park(car(**keys)))) == total


@pytest.mark.parametrize(
    ("keys", "given"),
    [
        ({}, 20),
        ({"min_soc": 0.2}, 10),
        ({"discharge_power": 1}, 6),
        ({"discharge_efficiency": 0.5}, 10),
        ({"variable_om": 9}, 0),
    ],
)
@pytest.mark.rules("ev_fleet: vehicle_target", "ev_fleet: charger_capacity")
def test_v2g_gives_in_the_dear_step_and_makes_it_up(solve, keys, given):
    plan = solve(park(car(mode="v2g", **keys), price=(1, 9, 1, 1), demand=10))
    assert float(plan.vehicle_discharge.sel(hour=6).sum()) * 6 == pytest.approx(given, abs=1e-6)
    assert float(plan.vehicle_level.sel(hour=18).sum()) == pytest.approx(90)


@pytest.mark.rules("ev_fleet: never_both(charge)")
def test_it_never_charges_and_discharges_at_once(solve):
    # Paid to take energy, and there for one step: it can only fill up, from 30 to 100 at half efficiency.
    fleet = car(mode="v2g", charge_efficiency=0.5, charger_power=99, departure=12)
    assert cost(solve(park(fleet, price=(-1,) * 4))) == -140


def test_chargers_are_sized_for_the_fleet(solve):
    plan = solve(park(car(vehicles=3, capex=100), price=(1,) * 4))
    assert (size(plan, "cars"), steps(plan.vehicle_charge.sum("vehicle"))) == (10, [0, 10, 10, 10])


def test_in_a_whole_year_a_stay_runs_into_the_next_date(solve):
    price = {"time_of_use": [{"weekdays": "sat", "value": 1}, {"value": 5}]}
    site = case(
        {"electricity": 0}, tariffs=grid(price), technologies={"cars": car(arrival=18, departure=6, weekdays="fri")}
    )
    assert cost(solve(site | {"time": {"typical_days": "all", "step_hours": 6}})) == 52 * 60


def test_stays_are_drawn_from_a_log(write):
    write("in,out,kWh\n2023-01-02 06:00,2023-01-02 18:00,12\n2023-01-03 18:00,2023-01-04 06:00,30\n", "log.csv")
    fleet = {key: value for key, value in car(vehicles=200).items() if "arrival" not in key and key != "departure"}
    inputs = ies_cli.read_inputs(
        write(park(fleet | {"log": {"file": "log.csv", "arrival": "in", "departure": "out", "energy": "kWh"}}))
    )
    stays = zip(
        inputs.vehicle_plugged.values[0, 0].T.tolist(),
        inputs.vehicle_brings.sum("hour").values.ravel().round(6),
        strict=True,
    )
    assert {(tuple(plugged), brings) for plugged, brings in stays} == {((0, 1, 1, 0), 78), ((1, 0, 0, 1), 60)}


def test_a_target_out_of_reach_is_said_before_solving(solve):
    with pytest.raises(ies_cli.InfeasibleError, match="miss their target on 100.0% of the days, where 5.0% is allowed"):
        solve(park(car(charger_power=1, chance={"risk": 0.05})))


CHANCES = {"a": 0.1, "b": 0.15, "c": 0.2, "d": 0.25, "e": 0.3}
PRICES = {"a": 9, "b": 2, "c": 7, "d": 6, "e": 3}


def futures(fleet):
    scenarios = {
        name: {"probability": CHANCES[name], "scale": {"tariffs.grid.price": PRICES[name]}} for name in CHANCES
    }
    return park(fleet, price=(1,) * 4, uncertainty={"scenarios": scenarios})


@pytest.mark.parametrize("risk", [0, 0.1, 0.29, 0.35, 0.6])
def test_the_optimum_is_that_of_a_search_over_the_scenarios_given_up(solve, write, risk):
    fleet = car(vehicles=2, capex=20, arrival_soc={"uniform": [0.1, 0.8]})
    needs = 90 - ies_cli.read_inputs(write(futures(fleet))).vehicle_brings.sum(["day", "hour"])

    def cost_without(given_up):
        # Kept scenarios buy their energy, over 18 hours through the chargers. The others pay the penalty of 1.
        energy = {name: float(needs.sel(scenario=name).sum()) for name in CHANCES}
        chargers = max(kwh for name, kwh in energy.items() if name not in given_up) / 18
        return 20 * chargers + sum(CHANCES[n] * kwh * (1 if n in given_up else PRICES[n]) for n, kwh in energy.items())

    sets = [
        each
        for count in range(5)
        for each in combinations(CHANCES, count)
        if sum(map(CHANCES.get, each)) <= risk + 1e-12
    ]
    plan = solve(futures(fleet | {"shortfall_penalty": 1, "chance": {"risk": risk}}))
    assert cost(plan) == min(map(cost_without, sets))


@pytest.mark.parametrize(("joint", "chargers"), [(True, 60 / 18), (False, 30 / 18)])
@pytest.mark.rules(
    "chance: limit_failures.integer",
    "chance: only_if(shortfall)",
    "chance: limit_failures",
    "ev_fleet: vehicle_shortfall.upper",
)
def test_individual_promises_can_be_broken_in_turn(solve, joint, chargers):
    halves = {"scenarios": {name: {"probability": 0.5} for name in "ab"}}
    fleet = car(vehicles=2, capex=100, arrival_soc=0.6, chance={"risk": 0.5, "joint": joint})
    assert size(solve(park(fleet, uncertainty=halves)), "cars") == chargers


@pytest.mark.parametrize(("risk", "kw"), [(0.09, 30), (0.1, 20), (0.3, 10)])
def test_demand_may_go_unserved_on_a_share_of_the_days(solve, risk, kw):
    path = "buildings.house.demand.electricity"
    scenarios = {str(n): {"probability": p, "scale": {path: n}} for n, p in ((1, 0.7), (2, 0.2), (3, 0.1))}
    site = case(
        {"electricity": 10},
        tariffs=gas(0),
        technologies={"engine": engine(capex=1)},
        uncertainty={"scenarios": scenarios},
    )
    assert size(solve(site | {"carriers": {"electricity": {"chance": {"risk": risk}}}}), "engine") == kw


def test_verify_gives_the_violation_rate_on_fresh_stays(ies, write, tmp_path):
    # The chargers give 54 kWh in a stay, which is too little for the quarter that arrives with less than 36.
    fleet = car(capacity=3, arrival_soc={"uniform": [0.28, 0.6]}, chance={"risk": 0.9})
    assert ies("run", write(park(fleet, time={"typical_days": 12, "step_hours": 6}), "case.yaml")).code == 0
    assert "cars 1" in (tmp_path / "results/case/report.html").read_text(encoding="utf-8")
    rates = json.loads(ies("verify", "results/case", "--json").out)["reliability"]["cars"]
    assert rates["days_tried"] == 365
    assert rates["interval"][0] < 0.25 < rates["interval"][1] < rates["interval"][0] + 0.1
