import json
from pathlib import Path

import pytest
from parts import case, engine, gas, grid, solar, store, tariff

import ies_cli
from ies_cli.studies.operation.fixed_design import LoadShedding

YEAR = {"time": {"typical_days": 2, "step_hours": 6}}
SUNDAYS = {"time_of_use": [{"weekdays": "sun", "value": 1}, {"value": 9}]}
TUESDAYS = {"time_of_use": [{"weekdays": "tue", "value": 1}, {"value": 0}]}


def figures(result):
    return json.loads(result.attrs["verify"])


@pytest.mark.parametrize(("look_ahead", "price"), [(48, 9), (72, 1)])
def test_it_only_stores_for_what_it_can_see(write, look_ahead, price):
    site = case(
        {"electricity": TUESDAYS},
        tariffs=grid(SUNDAYS),
        technologies={"battery": store(capacity=24, variable_om=0.5)},
        **YEAR,
    )
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False), look_ahead=look_ahead))
    assert year["total_cost"] == pytest.approx(52 * 24 * (price + 0.5 * (price == 1)))
    assert year["perfect_foresight_cost"] == pytest.approx(52 * 24 * 1.5)


def test_a_months_peak_is_remembered(write):
    # A kW from the grid saves 24 a day and costs 30 a month. Once paid, it is worth taking on a month's last day too.
    site = case(
        {"electricity": 1},
        tariffs=grid(1, demand_charge=30) | gas(2),
        technologies={"engine": engine(capacity=1)},
        **YEAR,
    )
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False), look_ahead=144, every=96))
    assert year["total_cost"] == pytest.approx(8760 + 12 * 30)


@pytest.mark.slow
@pytest.mark.parametrize(("max_import", "extra"), [(1, 12 * 8), (0, 12 * 0.5)])
def test_hurried_windows_may_cost_more_but_drop_no_demand(write, monkeypatch, max_import, extra):
    # The engine cannot run as low as on Tuesdays. Hurried, Monday does not see that, and leaves the battery empty.
    monkeypatch.setattr("ies_cli.studies.operation.operator.LABORIOUS", -1)
    demand = {"time_of_use": [{"weekdays": "tue", "value": 0.5}, {"value": 8}]}
    technologies = {"engine": engine(capacity=10, min_load=0.5), "battery": store(capacity=12, variable_om=0.5)}
    tariffs, time = grid(9, max_import=max_import) | gas(1), {"typical_days": "all", "step_hours": 6}
    site = case({"electricity": demand}, tariffs=tariffs, technologies=technologies, time=time)
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False)))
    assert (year["total_cost"], year["serves_all"]) == (pytest.approx(313 * 192 + 52 * (12 + extra)), True)


def test_starts_and_ramps_hold_across_the_windows(ies, write):
    demand = {"time_of_use": [{"weekdays": "sun", "value": 0}, {"value": 10}]}
    technologies = {"engine": engine(capacity=10, min_load=0.5, ramp=0.5 / 6, max_starts_per_day=1, start_cost=1)}
    path = write(case({"electricity": demand}, tariffs=grid() | gas(0), technologies=technologies, **YEAR))
    year = json.loads(ies("dispatch", path, "--look-ahead", 240, "--every", 216, "--json").out)
    assert (year["total_cost"], year["serves_all"]) == (pytest.approx(52 * (60 + 1)), True)


def test_what_it_could_not_foresee_goes_unserved_and_is_counted(write):
    limit = {"time_of_use": [{"weekdays": "sun", "value": 9}, {"value": 0}]}
    technologies = {"battery": store(capacity=24)}
    site = case(
        {"electricity": TUESDAYS},
        tariffs=grid(max_import=limit),
        technologies=technologies,
        time={"typical_days": "all", "step_hours": 6},
    )
    year = figures(ies_cli.dispatch(ies_cli.run(write(site), extras=False), look_ahead=24))
    assert (year["serves_all"], year["unserved_energy"]) == (False, pytest.approx(52 * 24))


@pytest.mark.parametrize("flags", [("--look-ahead", 5), ("--look-ahead", 12, "--every", 24)])
def test_a_bad_window(ies, write, flags):
    assert ies("dispatch", write(case({"electricity": 1}, tariffs=grid(), **YEAR)), *flags).code == 2


def rolled(write, site, **window):
    return figures(ies_cli.dispatch(ies_cli.run(write(site | YEAR), extras=False), **window))


@pytest.mark.parametrize(("period", "look_ahead"), [("month", 48), ("year", 168)])
def test_net_metering_nets_what_is_really_exported(write, period, look_ahead):
    site = case(
        {"electricity": 10},
        tariffs=grid(0.2, net_metering=period),
        technologies={"pv": solar([0, 1, 0, 0], capacity=30)},
    )
    assert rolled(write, site, look_ahead=look_ahead)["total_cost"] == pytest.approx((87600 - 65700) * 0.2)


WITHOUT_STORES = {
    # Past 100 kWh a month the grid is cheaper than the engine, though no week gets that far.
    "falling tiers": {
        "tariffs": grid(0, energy_charges={"e": {"tiers": [{"up_to": 200, "rate": 3}, {"rate": 1}]}}) | gas(2)
    },
    "a peak that pays only over the month": {"tariffs": grid(1, demand_charge=300) | gas(2)},
    "a minimum that is paid anyway": {"tariffs": grid(3, minimum_charge={"per_month": 1500}) | gas(2)},
    "a carbon cap": {"tariffs": grid(1, emissions=1) | gas(2), "carbon_cap": 4},
}


@pytest.mark.parametrize("keys", WITHOUT_STORES.values(), ids=WITHOUT_STORES)
def test_where_nothing_can_be_stored_it_equals_verify(write, keys):
    design = ies_cli.run(
        write(case({"electricity": 1}, technologies={"engine": engine(capacity=1)}, **YEAR | keys)), gap=0
    )
    year = figures(ies_cli.dispatch(design, look_ahead=168, every=144, gap=0))
    assert year["serves_all"]
    assert year["total_cost"] == pytest.approx(float(ies_cli.verify(design, gap=0).total_cost))


@pytest.mark.parametrize(
    ("keys", "window"),
    [
        ({"mode": "uncontrolled"}, {}),
        ({}, {"look_ahead": 720, "every": 360}),
        ({"shortfall_penalty": 1}, {"look_ahead": 96, "every": 96}),
        ({"mode": "v2g", "charger_power": 2.5}, {"look_ahead": 168, "every": 168}),
    ],
)
def test_a_stay_may_pass_midnight_and_the_new_year(write, keys, window):
    van = {"type": "ev_fleet", "vehicles": 1, "battery": 50, "charger_power": 10, "arrival": 18, "departure": 6}
    year = rolled(write, case(tariffs=grid(0.2), technologies={"van": van | {"arrival_soc": 0.3} | keys}), **window)
    assert (year["total_cost"], year["serves_all"]) == (pytest.approx(365 * 30 * 0.2), True)


def test_a_seasonal_store_is_filled_for_a_winter_that_it_cannot_see(write):
    winter = {"time_of_use": [{"months": "1-2", "value": 10}, {"value": 0}]}
    site = case(
        {"heat": winter},
        tariffs={"network": tariff("heat", 0.05, max_import=2)},
        technologies={"pit": store("heat", capex=0.1, cycle="year")},
    )
    year = rolled(write, site, look_ahead=744, every=720)
    cost = pytest.approx(14160 * 0.05 + 11328 * 0.1)
    assert (year["total_cost"], year["perfect_foresight_cost"], year["serves_all"]) == (cost, cost, True)


def test_the_first_night_of_the_year_lives_on_the_last_day(write):
    site = case({"electricity": 1}, technologies={"pv": solar([0, 1, 1, 0], capex=1), "battery": store(capex=1)})
    assert rolled(write, site, look_ahead=240, every=216)["serves_all"]


def test_a_reserve_is_kept_for_an_outage(write):
    """Without the outage the battery would save 6 kWh x 8 a day."""
    site = case(
        {"electricity": 1},
        tariffs=grid([1, 1, 9, 1]),
        technologies={"battery": store(capacity=6)},
        outages={"cut": {"hours": 6, "start": [0, 18]}},
    )
    year = rolled(write, site, look_ahead=240, every=234)
    assert (year["total_cost"], year["serves_all"]) == (pytest.approx(365 * 6 * 12), True)
    # Even by an operator who sees nothing beyond what is decided.
    assert rolled(write, site, look_ahead=234, every=234)["serves_all"]


def test_a_ramp_holds_across_the_new_year(write):
    """The engine pays only from July on, and has to come down by halves before January."""
    price = {"time_of_use": [{"months": "7-12", "value": 9}, {"value": 0}]}
    technologies = {"engine": engine(capacity=10, ramp=0.5 / 6)}
    demand = {"time_of_use": [{"months": "1", "value": 0}, {"value": 10}]}
    year = rolled(
        write,
        case({"electricity": demand}, tariffs=grid(price) | gas(), technologies=technologies),
        look_ahead=240,
        every=216,
    )
    assert year["total_cost"] == pytest.approx(184 * 240 + 30 + 30 * 8)


def test_a_cost_with_perfect_foresight_that_is_not_proven_is_not_given(ies, write, monkeypatch):
    def too_slow(*_):
        raise ies_cli.TimeLimitError

    monkeypatch.setattr(LoadShedding, "best", too_slow)
    site = case({"electricity": 1}, tariffs=grid(net_metering="month"), **YEAR)
    done = ies("dispatch", write(site), "--look-ahead", 2208, "--every", 2196, "--out", "out")
    year = json.loads(Path("out/operation.json").read_text())
    assert (year["total_cost"], year["perfect_foresight_cost"]) == (pytest.approx(8760), None)
    assert "perfect foresight was not proven" in done.out


def test_a_small_store_does_not_hide_that_the_peak_pays_over_the_month(write):
    """No window saves the charge of 300 in fuel, but the month does."""
    plant = {"engine": engine(capacity=1), "tank": store("heat", capacity=1)}
    site = case({"electricity": 1}, tariffs=grid(1, demand_charge=300) | gas(2), technologies=plant)
    assert rolled(write, site, look_ahead=168, every=144)["total_cost"] == pytest.approx(8760 + 12 * 300)


def test_it_meets_the_same_stays_as_verify(write):
    van = {
        "type": "ev_fleet",
        "mode": "uncontrolled",
        "vehicles": 1,
        "battery": 50,
        "charger_power": 10,
        "capacity": 10,
    }
    van |= {"arrival": 6, "departure": 18, "arrival_soc": {"uniform": [0.2, 0.8]}}
    design = ies_cli.run(write(case(tariffs=grid(), technologies={"van": van}, **YEAR)), extras=False)
    year = ies_cli.dispatch(design, look_ahead=2208, every=2196)
    assert float(year.total_cost) == pytest.approx(float(ies_cli.verify(design).total_cost))
