"""Pathways that can be solved by hand. There is no interest, and 1 kW all year is 24 kWh."""

import pytest
from parts import boiler, case, converter, gas, grid, solar, store, tariff
from pytest import approx

import ies_cli
from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.model.pathway.stacked import PathwayModel
from ies_cli.results.diagnosis import may_have_a_plan


def road(demand, years=(2020, 2030), end=2040, pathway=None, **sections):
    return case(demand, pathway={"years": list(years), "end": end, **(pathway or {})}, **sections)


def sizes(plan, technology):
    return approx(plan.capacity.sel(technology=technology).sum("node").values.tolist(), abs=1e-5)


def worth(plan):
    return approx(float(plan.present_value), rel=1e-6, abs=1e-5)


def purchases(plan):
    return list(zip(plan.purchase_period.values.tolist(), plan.purchase_name.values.tolist(), strict=True))


def test_fines_example(shared):
    plan = ies_cli.run(shared / "cases/new-keys/pathway.yaml", gap=0, extras=False)
    assert ies_cli.summary(plan)["present_value"] == approx(11629.188, abs=1e-3)
    assert (sizes(plan, "pv_a"), sizes(plan, "pv_b")) == ([2, 2, 1, 1, 1], [2, 2, 4, 4, 4])


def test_a_years_cost_falls_at_its_end_and_periods_may_differ_in_length(solve):
    plan = solve(
        road({"electricity": 1}, (2020, 2021), 2023, {"set": {"tariffs.grid.price": {2021: 2}}}, tariffs=grid(1))
        | {"discount_rate": 0.25}
    )
    assert worth(plan) == 24 * 0.8 + 48 * 0.64 + 48 * 0.512
    assert float(plan.total_cost) == approx(float(plan.present_value) / (0.8 + 0.64 + 0.512))


@pytest.mark.rules("ties: tie_capacities")
def test_plant_serves_the_periods_that_start_in_its_life_and_keeps_its_price(solve):
    """The first boiler costs 10 a year until 2040, though it is worn out in 2035. Only then is the dear one bought."""
    plant = {"boiler": boiler(capex=150, lifetime=15)}
    changes = {"scale": {"technologies.boiler.capex": {2030: 2}}}
    plan = solve(road({"heat": 1}, (2020, 2030, 2040), 2045, changes, tariffs=gas(0), technologies=plant))
    assert worth(plan) == 20 * 10 + 5 * 20
    assert purchases(plan) == [(2020, "boiler"), (2040, "boiler")]
    assert plan.purchase_until.values.tolist() == [2040, 2045]


def test_what_is_built_stays_and_is_paid_for_when_the_demand_falls(solve):
    plant = {"boiler": boiler(capex=20, lifetime=20, fixed_om=2)}
    plan = solve(
        road(
            {"heat": 4}, pathway={"set": {"buildings.house.demand.heat": {2030: 1}}}, tariffs=gas(0), technologies=plant
        )
    )
    assert (sizes(plan, "boiler"), worth(plan)) == ([4, 4], 20 * 4 * 3)


def test_existing_plant_serves_the_periods_that_start_before_it_retires(solve):
    def built(retires):
        plant = {"boiler": boiler(capex=10, lifetime=10, capacity={"existing": 1, "retires": retires})}
        return purchases(solve(road({"heat": 1}, tariffs=gas(), technologies=plant)))

    assert (built(2031), built(2030), built(2020)) == ([], [(2030, "boiler")], [(2020, "boiler"), (2030, "boiler")])


@pytest.mark.rules("sizing: build_years")
def test_plant_is_built_only_in_its_years(solve):
    def planned(**years):
        return solve(
            road({"electricity": 1}, tariffs=grid(), technologies={"pv": solar(1, capex=40, lifetime=10, **years)})
        )

    assert (sizes(plan := planned(first_year=2021), "pv"), worth(plan)) == ([0, 1], 240 + 40)
    assert sizes(planned(last_year=2029), "pv") == [1, 0]


def test_plant_is_built_ahead_of_its_last_year(solve):
    plant = {"boiler": boiler(capex=20, lifetime=20, last_year=2025)}
    plan = solve(
        road({"heat": 1}, pathway={"scale": {"buildings.*.demand": {2030: 3}}}, tariffs=gas(0), technologies=plant)
    )
    assert sizes(plan, "boiler") == [3, 3]


def test_the_max_is_on_what_stands_at_one_time(solve):
    plant = {"pv": solar(1, capex=1, lifetime=10, capacity={"max": 2})}
    plan = solve(road({"electricity": 5}, tariffs=grid(), technologies=plant))
    assert (sizes(plan, "pv"), plan.purchase_size.values.tolist()) == ([2, 2], approx([2, 2]))


def better_pumps(**capacity):
    """The demand doubles when new pumps become twice as good."""
    pump = converter("electricity", "heat", 2, capex=400, lifetime=20, capacity=capacity)
    changes = {"set": {"technologies.pump.efficiency": {2030: 4}, "buildings.house.demand.heat": {2030: 2}}}
    return road({"heat": 1}, pathway=changes, tariffs=grid(), technologies={"pump": pump})


def test_plant_keeps_the_efficiency_of_its_year(solve):
    plan = solve(better_pumps())
    assert plan.period_cost.values.tolist() == approx([20 + 12, 40 + 12 + 6])
    assert sizes(plan, "pump") == [1, 2]
    assert plan.vintage_capacity.sel(period=2030).sum("node").to_series().to_dict() == approx(
        {"pump": 1, "pump (2020)": 1}
    )


def test_what_exists_keeps_the_cases_own_efficiency(solve):
    data = better_pumps(existing=1)
    data["pathway"]["set"]["technologies.pump.efficiency"] = {2020: 4}
    assert solve(data).period_cost.values.tolist() == approx([12, 20 + 12 + 6])


@pytest.mark.rules("ties: limit_families")
def test_vintages_share_the_max(solve):
    data = better_pumps(max=1.5)
    data["tariffs"] |= {"steam": tariff("heat", 10)}
    assert sizes(solve(data), "pump") == [1, 1.5]


def test_constraints_and_scenarios_hold_for_every_vintage(solve):
    data = better_pumps() | {"constraints": {"grid room": {"sum": [{"capacity": "pump"}], "max": 1.5}}}
    data["tariffs"] |= {"steam": tariff("heat", 10)}
    data["uncertainty"] = {"scenarios": {"worn": {"probability": 1, "scale": {"technologies.pump.efficiency": 0.5}}}}
    assert solve(data).period_cost.values.tolist() == approx([20 + 24, 30 + 24 + 6 + 120])


def test_a_store_and_its_power_have_vintages_too(solve):
    battery = store(capex=2, lifetime=20, discharge_efficiency=0.5, power={"capex": 20})
    changes = {
        "set": {"technologies.battery.discharge_efficiency": {2030: 1}},
        "scale": {"buildings.*.demand": {2030: 2}},
    }
    data = road(
        {"electricity": [0, 1, 0, 0]}, pathway=changes, tariffs=grid([0, 9, 0, 0]), technologies={"battery": battery}
    )
    plan = solve(data)
    assert (sizes(plan, "battery"), sizes(plan, "battery_power")) == ([12, 18], [1, 2])


def test_each_addition_pays_its_fixed_cost_and_comes_in_whole_units(solve):
    """Three units at once cost 3 x 20 + 40; one and then two more cost 40 + 2 x 10 + 20 + 20."""

    def built(fixed):
        plant = {"boiler": boiler(capex=10, fixed_capex=fixed, lifetime=20, capacity={"unit_size": 2})}
        plan = solve(
            road(
                {"heat": 1},
                pathway={"set": {"buildings.house.demand.heat": {2030: 5}}},
                tariffs=gas(0),
                technologies=plant,
            )
        )
        return sizes(plan, "boiler"), worth(plan)

    assert built(50) == ([6, 6], 60 + 50)
    assert built(30) == ([2, 6], 20 + 30 + 20 + 15)


def test_units_keep_their_size(solve):
    plant = {
        "boiler": boiler(capex=20, lifetime=20, min_load=0.5, commitment="units", capacity={"unit_size": 1, "max": 9})
    }
    changes = {"set": {"technologies.boiler.capacity.unit_size": {2030: 1.5}}}
    assert purchases(solve(road({"heat": 2}, pathway=changes, tariffs=gas(), technologies=plant))) == [(2020, "boiler")]


def test_clustered_branches_hold_for_every_vintage(write, tmp_path):
    (tmp_path / "sun.csv").write_text("sun\n" + "".join(f"{0.2 + 0.6 * (day % 2)}\n" * 24 for day in range(365)))
    pv = solar({"file": "sun.csv"}, capex=1, lifetime=20, capacity={"max": 2})
    data = road(
        {"electricity": 1},
        pathway={"set": {"technologies.pv.fixed_om": {2030: 1}}},
        tariffs=grid(),
        technologies={"pv": pv},
    )
    data |= {
        "time": {"typical_days": 1},
        "uncertainty": {"clustered": {"sun": {"series": "technologies.pv.availability"}}},
    }
    sun = ies_cli.read_inputs(write(data)).renewable_availability.sel(period=2030)
    assert sun.sel(renewable="pv (2020)").values.ravel().tolist() == approx(
        sun.sel(renewable="pv").values.ravel().tolist()
    )
    assert (float(sun.min()), float(sun.max())) == approx((0.2, 0.8), abs=0.02)


def insulation(price, **option):
    data = road({"heat": 1}, pathway={"set": {"tariffs.steam.price": price}}, tariffs={"steam": tariff("heat", 1)})
    data["buildings"]["house"]["retrofit"] = {
        "wall": {"thick": {"capex": 60, "lifetime": 10, "saves": {"heat": 0.5}, **option}}
    }
    return data


@pytest.mark.rules("retrofit: retrofit_stays", "ties: tie_what_stays")
def test_a_retrofit_is_done_once_and_stays(solve):
    """It saves 12 a year for 6, and later only 1.2, but is still paid for."""
    plan = solve(insulation({2020: 1, 2030: 0.1}))
    assert (plan.option_taken.values.ravel().tolist(), worth(plan)) == ([1, 1], 10 * 18 + 10 * 7.2)
    assert purchases(plan) == [(2020, "wall thick")]


def test_a_retrofit_waits_until_it_pays_and_has_the_price_of_its_year(solve):
    data = insulation({2020: 0.1, 2030: 1})
    data["pathway"]["scale"] = {"buildings.house.retrofit.wall.thick.capex": {2030: 0.5}}
    assert (purchases(plan := solve(data)), worth(plan)) == ([(2030, "wall thick")], 24 + 10 * 15)


@pytest.mark.rules("retrofit: retrofit_years")
def test_a_retrofit_is_done_only_in_its_years(solve):
    assert purchases(solve(insulation({2020: 1}, first_year=2025))) == [(2030, "wall thick")]


def test_an_envelope_is_upgraded_element_by_element(solve, tmp_path):
    (tmp_path / "schemes.csv").write_text(
        "wall,roof,heat\nnone,none,24\nthick,none,16\nnone,thick,18\nthick,thick,10\n"
    )
    levels = {"levels": {"thick": {"u_value": 0.2, "cost": 0.1}}, "lifetime": 20}
    data = road({"heat": 1}, tariffs={"steam": tariff("heat", 1)})
    data["buildings"]["house"] |= {"wall": {"area": 200}, "roof": {"area": 100}}
    results = {"file": "schemes.csv", "columns": {"heat": "heat"}}
    data["envelopes"] = {"shell": {"wall": levels | {"first_year": 2030}, "roof": levels, "results": results}}
    plan = solve(data)
    assert purchases(plan) == [(2020, "roof thick"), (2030, "wall thick")]
    assert plan.period_cost.values.tolist() == approx([18 + 0.5, 10 + 1.5])


def two_houses(**sections):
    """Heat is cheap at a until 2030, and then at b."""
    prices = {"set": {"tariffs.at a.price": {2030: 3}, "tariffs.at b.price": {2030: 1}}}
    tariffs = {"at a": tariff("heat", 1, at="a"), "at b": tariff("heat", 2, at="b")}
    houses = {name: {"node": name, "demand": {"heat": 1}} for name in "ab"}
    return road(None, pathway=prices, tariffs=tariffs, buildings=houses, **sections)


def test_a_link_stays_beyond_its_lifetime(solve):
    plan = solve(
        two_houses(links={"pipe": {"carrier": "heat", "between": ["a", "b"], "fixed_capex": 5, "lifetime": 5}})
    )
    assert (purchases(plan), worth(plan)) == ([(2020, "pipe")], 20 * (48 + 1))


@pytest.mark.rules("link: direction_stays")
def test_a_chosen_direction_is_for_good(solve):
    link = {"carrier": "heat", "between": ["a", "b"], "direction": "choose", "capacity": {"max": 5}}
    assert worth(solve(two_houses(links={"pipe": link}))) == 10 * 72 + 10 * 48


@pytest.mark.rules("ties: stands_only_if_built")
def test_a_link_that_was_never_built_does_not_stand(write):
    link = {"carrier": "heat", "between": ["a", "b"], "fixed_capex": 5, "lifetime": 5, "capacity": {"max": 5}}
    model = PathwayModel(prepare(check_case(read_source(write(two_houses(links={"pipe": link}))))))
    held = model.by_column({"2020 built": 0, "2030 built": 0, "2030 stands": 1}, -1.0)
    assert not may_have_a_plan(model.base.with_fixed(held >= 0, held[held >= 0]))


@pytest.mark.rules("ties: stands_if_built")
def test_the_reserve_counts_a_unit_that_an_earlier_period_built(solve):
    plant = {"boiler": boiler(capex=20, lifetime=20, capacity={"unit_size": 1, "max": 9})}
    data = road(
        {"heat": 1},
        pathway={"set": {"carriers.heat.firm": {2030: {"n_minus_1": True}}}},
        tariffs=gas(0),
        technologies=plant,
    )
    assert sizes(solve(data), "boiler") == [1, 2]


def village(price, demand=None, **keys):
    """The pipe costs 10 a year in the small size, which carries 50 kW, and 12 in the large."""
    sizes = {"DN20": {"capex_per_metre": 2}, "DN50": {"capex_per_metre": 2.4}}
    network = {"carrier": "heat", "plants": "mill", "diameters": sizes, "lifetime": 20, "pumping": False, **keys}
    changes = {"tariffs.own.price": price} | ({"buildings.house.demand.heat": demand} if demand else {})
    return road(
        None,
        pathway={"set": changes},
        buildings={"house": {"node": "house", "demand": {"heat": 1}}},
        positions={"mill": {"x": 0, "y": 0}, "house": {"x": 100, "y": 0}},
        tariffs={"own": tariff("heat", 1, at="house"), "waste": tariff("heat", 0, at="mill")},
        pipes={"town": network},
    )


@pytest.mark.rules("layout: pipe_stays")
def test_a_pipe_is_laid_once_and_stays(solve):
    plan = solve(village({2020: 1, 2030: 0}))
    assert (purchases(plan), worth(plan)) == ([(2020, "town")], 20 * 10)
    assert plan.connected.values.ravel().tolist() == [1, 1]


@pytest.mark.rules("layout: pipe_years")
def test_a_pipe_is_laid_only_in_its_years(solve):
    assert worth(solve(village({2020: 1}, first_year=2030))) == 10 * 24 + 10 * 10


def test_a_pipe_is_listed_at_what_was_paid_for_it(write):
    data = village({2020: 1})
    data["pathway"]["scale"] = {"pipes.town.diameters.*.capex_per_metre": {2030: 2}}
    summary = ies_cli.summary(ies_cli.run(write(data), extras=False))
    assert [each["networks"]["town"]["investment"] for each in (summary, *summary["periods"].values())] == approx(
        [200, 200, 0]
    )


def test_a_pipe_is_laid_wide_enough_for_a_later_peak(solve):
    assert worth(solve(village({2020: 1}, {2030: 100}))) == 20 * 12


def green_or_grey(**pathway):
    tariffs = {"grey": tariff("electricity", 1, emissions=1000), "green": tariff("electricity", 2)}
    return road({"electricity": 1}, (2020, 2025), 2040, pathway, tariffs=tariffs)


def test_each_period_keeps_its_own_cap(solve):
    plan = solve(green_or_grey(set={"carbon_cap": {2025: 6}}))
    assert (plan.period_emissions.values.tolist(), worth(plan)) == (approx([24, 6]), 5 * 24 + 15 * 42)


def test_a_carbon_budget_is_spent_where_a_tonne_saves_most(solve):
    plan = solve(green_or_grey(carbon_budget=150, set={"tariffs.green.price": {2025: 1.5}}))
    assert (plan.period_emissions.values.tolist(), float(plan.total_emissions)) == (approx([24, 2]), approx(150))


def test_embodied_emissions_count_in_every_year_that_plant_serves(solve):
    plant = {"pv": solar(1, capex=20, lifetime=20, embodied_emissions=40_000)}
    data = road(
        {"electricity": 1},
        pathway={"set": {"carbon_cap": {2030: 1}, "carbon_tax": {2030: 3}}},
        tariffs=grid(),
        technologies=plant,
    )
    plan = solve(data)
    assert (sizes(plan, "pv"), plan.period_emissions.values.tolist()) == ([0.5, 0.5], approx([1, 1]))
    assert worth(plan) == 20 * 12.5 + 10 * 3


def test_an_investment_budget_spreads_the_building_over_the_periods(solve):
    def built(budget):
        plant = {"pv": solar(1, capex=10, lifetime=20)}
        return sizes(
            solve(road({"electricity": 5}, pathway={"investment_budget": budget}, tariffs=grid(), technologies=plant)),
            "pv",
        )

    assert (built(20), built({2020: 10, 2030: 30})) == ([2, 4], [1, 4])


def test_a_budget_counts_a_retrofit_only_in_its_year(solve):
    data = insulation({2020: 1})
    data["pathway"]["investment_budget"] = {2020: 60, 2030: 0}
    assert purchases(solve(data)) == [(2020, "wall thick")]


def lock_in(**pathway):
    """A boiler is cheaper today, and useless from 2030."""
    plant = {"boiler": boiler(capex=100, lifetime=20), "pump": converter("electricity", "heat", capex=160, lifetime=20)}
    pathway = {"set": {"carbon_cap": {2030: 0}}, **pathway}
    return road({"heat": 1}, pathway=pathway, tariffs=gas(0, emissions=1) | grid(0), technologies=plant)


def test_foresight_spares_the_plant_that_myopia_strands(solve):
    best, myopic = (ies_cli.summary(solve(lock_in(foresight=kind))) for kind in ("perfect", "myopic"))
    assert (best["present_value"], best["stranded"], "myopic" in best) == (approx(160), [], False)
    assert (myopic["present_value"], myopic["status"]) == (approx(100 + 80), "optimal")
    assert myopic["myopic"]["extra_present_value"] == approx(20)
    assert myopic["myopic"]["perfect_foresight_present_value"] == approx(160)
    (stranded,) = myopic["stranded"]
    assert (stranded["name"], stranded["period"], stranded["unpaid"]) == ("boiler", 2030, approx(50))


def test_an_old_vintage_is_stranded_beside_a_new_one_that_runs(solve):
    plant = {"boiler": boiler(capex=1, lifetime=30, capacity={"existing": 1})}
    better = {"set": {"technologies.boiler.efficiency": {2030: 2}}}
    (stranded,) = ies_cli.summary(solve(road({"heat": 1}, pathway=better, tariffs=gas(), technologies=plant)))[
        "stranded"
    ]
    assert [stranded[key] for key in ("period", "size", "kwh_a_year", "unpaid")] == approx([2030, 1, 0, 0])


def test_plant_that_runs_again_later_is_not_stranded(solve):
    plant = {"boiler": boiler(capacity=1), "heater": converter("electricity", "heat", 1, capacity=1)}
    dearer = {"set": {"tariffs.grid.price": {2030: 3}}}
    found = ies_cli.summary(solve(road({"heat": 1}, pathway=dearer, tariffs=gas(2) | grid(1), technologies=plant)))
    assert [(each["name"], each["period"]) for each in found["stranded"]] == [("heater", 2030)]


def test_a_myopic_period_gets_its_share_of_what_is_left_of_the_budget(solve):
    plan = solve(
        green_or_grey(carbon_budget=150, foresight="myopic", set={"tariffs.green.price": {2020: 0.5, 2025: 2}})
    )
    assert plan.period_emissions.values.tolist() == approx([0, 10], abs=1e-6)


def test_a_building_may_come_later(solve):
    annex = {"node": "annex", "demand": {"heat": 2}}
    plant = {"boiler": boiler(capex=20, lifetime=20)}
    plan = solve(
        road({"heat": 1}, pathway={"set": {"buildings.annex": {2030: annex}}}, tariffs=gas(0), technologies=plant)
    )
    assert (sizes(plan, "boiler"), worth(plan)) == ([1, 3], 20 + 2 * 10)
