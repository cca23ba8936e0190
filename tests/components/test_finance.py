"""`business_case.optimise`. The house pays 240 a year for 10 kW, so a kW of sun earns 24 a year."""

import copy

import pytest
from parts import boiler, case, converter, cost, gas, grid, size, solar, tariff
from pytest import approx
from random_cases import random_case, with_terms

import ies_cli
from ies_cli.results.audit import violations


def sunny(capex=300, pv=None, sections=None, **terms):
    """Over ten years a kW earns 240."""
    plant = {"pv": solar(1, capex=capex, lifetime=10) | (pv or {})}
    base = case({"electricity": 10}, tariffs=grid(1, emissions=500), technologies=plant)
    return base | {"business_case": {"optimise": True, "years": 10, **terms}} | (sections or {})


def npv(plan):
    return approx(ies_cli.summary(plan)["business_case"]["npv"], abs=1e-4)


@pytest.mark.parametrize(
    ("terms", "built", "worth"),
    [
        ({}, 0, 0),
        ({"grants": {"pv": {"share": 0.19}}}, 0, 0),
        ({"grants": {"pv": {"share": 0.3}}}, 10, 2400 - 2100),
        ({"tax_credits": {"pv": {"share": 0.3}}}, 10, 2400 - 2100),
        ({"tax_credits": {"pv": {"share": 0.3, "year": 2}}, "inflation": 0.25}, 0, 0),
        ({"grants": {"pv": {"share": 0.1}}, "tax_credits": {"pv": {"share": 0.2}}}, 10, 2400 - 3000 * 0.9 * 0.8),
        ({"escalation": {"grid": 0.1}}, 10, 240 * (1.1**10 - 1) / 0.1 - 3000),
        ({"escalation": {"grid": 0.1}, "escalation_starts": 1}, 10, 264 * (1.1**10 - 1) / 0.1 - 3000),
        ({"incentives": {"pv": {"per_kwh": 1, "years": 3}}}, 10, 2400 + 720 - 3000),
        ({"incentives": {"pv": {"per_kwh": 1, "years": 2}}}, 0, 0),
        ({"incentives": {"pv": {"per_kwh": 1, "years": 2, "taxed": False}}, "income_tax": 0.5}, 10, 480 - 300),
    ],
)
def test_terms_steer_the_design(solve, terms, built, worth):
    plan = solve(sunny(**terms), extras=True, prices=False)
    assert (size(plan, "pv"), npv(plan), cost(plan)) == (built, worth, approx(float(plan.life_cycle_cost) / 10))


@pytest.mark.rules("finance: grant_earned", "finance: grant.upper")
def test_a_capped_grant_pays_for_only_so_many_kw(solve):
    """90 a kW, and 450 in all: the sixth kW would cost its full 300."""
    plan = solve(sunny(grants={"pv": {"share": 0.1, "per_unit": 60, "max": 450}}), extras=True)
    assert (size(plan, "pv"), npv(plan), cost(plan, "grants")) == (5, 150, -45)


@pytest.mark.rules("finance: grant_spent")
def test_a_lump_sum_is_spent_and_no_more(solve):
    plan = solve(sunny(grants={"pv": {"amount": 600}}), extras=True)
    assert (size(plan, "pv"), npv(plan)) == (2, 480)


@pytest.mark.rules("finance: credit_earned", "finance: tax_credit.upper")
def test_a_capped_tax_credit(solve):
    plan = solve(sunny(tax_credits={"pv": {"share": 0.3, "max": 360}}), extras=True)
    assert (size(plan, "pv"), npv(plan)) == (4, 120)


def test_a_cap_is_for_all_nodes_and_for_new_plant_alone(solve):
    data = sunny(pv={"capacity": {"existing": 6}}, grants={"pv": {"per_unit": 90, "max": 450}})
    data["buildings"]["shed"] = {"node": "yard", "demand": {"electricity": 10}}
    plan = solve(data, extras=True)
    assert (float(plan.capacity.sum()), npv(plan)) == (approx(12 + 5), 150)
    assert float((plan.asset_own_cost * plan.asset_output).sum()) == approx(150 - 45)


def test_a_grant_pays_for_no_lump_sum_without_plant(solve):
    """Half of its life lies beyond the horizon, so the lump sum alone would seem to pay."""
    data = sunny(900, {"fixed_capex": 100, "lifetime": 20, "capacity": {"max": 10}}, grants={"pv": {"amount": 100}})
    assert 0 < float(solve(data).capacity.sum()) < 0.01


def test_quick_depreciation_tips_the_balance(solve):
    """At 10% and half in tax a kW earns 73.7. It costs 120, less 36.9 written off slowly or 54.5 at once."""
    slow = sunny(120, sections={"discount_rate": 0.1}, income_tax=0.5)
    assert size(solve(slow), "pv") == 0
    slow["business_case"]["depreciation"] = {"*": {"bonus": 1}}
    plan = solve(slow, extras=True)
    assert (size(plan, "pv"), npv(plan)) == (10, 120 * (1 - 1.1**-10) / 0.1 - 1200 + 600 / 1.1)


def test_upkeep_and_the_carbon_tax_rise(solve):
    assert size(solve(sunny(180, {"fixed_om": 5})), "pv") == 10
    assert size(solve(sunny(180, {"fixed_om": 5}, om_escalation=0.1)), "pv") == 0
    # A kW avoids 12 t a year.
    assert size(solve(sunny(sections={"carbon_tax": 0.4})), "pv") == 0
    plan = solve(sunny(sections={"carbon_tax": 0.4}, carbon_tax_escalation=0.1), extras=True)
    assert (size(plan, "pv"), npv(plan)) == (10, 2400 + 48 * (1.1**10 - 1) / 0.1 - 3000)


def test_ageing_plant_is_sized_on_its_mean_output(solve):
    """Its two years yield 1 and 0.5, and then it is replaced."""
    assert size(solve(sunny(10, {"degradation": 0.5, "lifetime": 2})), "pv") == 10 / 0.75
    assert size(solve(sunny(10, {"degradation": 0.5, "lifetime": 2}, {"discount_rate": 0.5})), "pv") == 10 / 0.8
    assert size(solve(sunny(10, {"mean_output": 0.5})), "pv") == 20


def test_rising_prices_change_how_plant_is_run(solve):
    plant = {"boiler": boiler(capacity=10), "rod": converter("electricity", "heat", capacity=10)}
    data = case({"heat": 10}, tariffs=gas(1) | grid(1.2), technologies=plant)
    plan = solve(data | {"business_case": {"optimise": True, "years": 2, "escalation": {"gas": 0.5}}})
    assert (cost(plan, "energy"), cost(plan, "escalation")) == (288, 0)


def test_business_as_usual_gets_the_same_support(solve):
    """It has to add 6 kW to the old boiler, as the plan does."""
    data = case({"heat": 10}, tariffs=gas(1), technologies={"boiler": boiler(capex=10, capacity={"existing": 4})})
    terms = {"optimise": True, "years": 1, "grants": {"boiler": {"share": 0.5, "max": 20}}}
    figures = ies_cli.summary(solve(data | {"business_case": terms}, extras=True))["business_case"]
    assert (figures["npv"], figures["as_usual"]["grants"], figures["as_usual"]["total_cost"]) == approx((0, 20, 280))


@pytest.mark.parametrize(
    "array", ["grant_share", "credit_share", "outlay_relief", "income_tax", "tariff_rise", "om_rise", "incentive_rate"]
)
def test_the_audit_works_it_out_again(write, array):
    support = {"grants": {"pv": {"share": 0.1}}, "tax_credits": {"pv": {"share": 0.1}}}
    data = sunny(
        100, {"fixed_om": 1, "capacity": {"max": 5}}, income_tax=0.2, incentives={"pv": {"per_kwh": 0.1}}, **support
    )
    plan = ies_cli.run(write(data), extras=False)
    assert violations(plan) == []
    assert "cost" in violations(plan.assign({array: plan[array] + 0.05}))[0]


def with_sizes(data, sizes):
    """Each node's plant under its own bounds, by rules that business as usual need not keep."""
    rules = {
        f"{name} at {node}": {"sum": {"capacity": name, "at": node}, "min": float(kw) - 1e-6, "max": float(kw) + 1e-6}
        for (name, node), kw in sizes.items()
    }
    return copy.deepcopy(data) | {"constraints": rules}


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 7))])
def test_no_nearby_design_has_a_higher_npv(write, seed):
    data = with_terms(random_case(seed), seed)
    data.pop("carbon_cap", None)

    def planned(data, **options):
        plan = ies_cli.run(write(data), gap=1e-7, prices=False, **{"method": "direct"} | options)
        return plan, ies_cli.summary(plan)["business_case"]

    plan, best = planned(data)
    room = 1e-6 * float(plan.life_cycle_cost)
    assert best["as_usual"]["life_cycle_cost"] - float(plan.life_cycle_cost) == approx(best["npv"], abs=room)
    assert float(plan.life_cycle_cost) == approx(float(plan.total_cost) * (1 - 1.06 ** -best["years"]) / 0.06)
    assert planned(data, method="decompose")[1]["npv"] == approx(best["npv"], abs=100 * room)

    sizes, tried = plan.capacity.to_series(), 0
    for key in [key for key in sizes.index if key[0] != "boiler"][:: plan.sizes["node"] + (seed == 0)]:
        limits = data["technologies"][key[0]].get("capacity", {})
        step = limits.get("unit_size") or max(0.05 * sizes[key], 2)
        for near in (sizes[key] - step, sizes[key] + step):
            if near == 0 or limits.get("min_if_built", 0) < near <= limits.get("max", 1e9):
                others = sizes.drop("boiler", level="technology").to_dict()
                assert planned(with_sizes(data, others | {key: near}))[1]["npv"] <= best["npv"] + room, (key, near)
                tried += 1
    assert tried


def test_a_case_is_told_what_did_not_steer(ies, write):
    data = sunny(grants={"pv": {"share": 0.3}}, escalation={"grid": 0.01})
    assert "steer" not in ies("run", write(data), "--no-report").err
    del data["business_case"]["optimise"]
    done = ies("run", write(data), "--no-report")
    assert "Not built: pv" in done.out
    assert done.err.count("its grants and escalation did not steer the design; for the highest NPV, add optimise") == 1


def test_the_links_of_a_network_share_one_grant(solve):
    """Each of two cables costs 150 and saves 120. The cap makes only the first of them pay."""
    data = case(tariffs=grid(1.5) | {"cheap": tariff("electricity", 1, at="a")})
    data["buildings"] = {node: {"node": node, "demand": {"electricity": 10}} for node in "abc"}
    data["positions"] = {node: {"x": x, "y": 0} for node, x in zip("abc", (0, 100, -100), strict=True)}
    data["networks"] = {"mains": {"carrier": "electricity", "fixed_capex": 150, "lifetime": 1, "max_distance": 110}}
    data["business_case"] = {"optimise": True, "years": 1, "grants": {"mains": {"share": 0.3, "max": 45}}}
    plan = solve(data, extras=True)
    assert (cost(plan), cost(plan, "grants"), float(plan.life_cycle_cost)) == (240 + 345 + 360, -45, approx(945))


def test_amounts_take_units(write):
    data = sunny(grants={"pv": {"per_unit": "90000 EUR/MW", "max": "450 EUR"}}, tax_credits={"pv": {"share": "10 %"}})
    inputs = ies_cli.read_inputs(write(data | {"currency": "EUR"}))
    assert [inputs[name].item() for name in ("grant_per_unit", "grant_max", "credit_share")] == approx([90, 450, 0.1])


@pytest.mark.parametrize("grant", [{"share": 0.3}, {"per_unit": 90}, {"share": 0.3, "max": 9000}, {"amount": 15000}])
def test_support_that_outweighs_the_years_counted_is_pointed_out(ies, write, grant):
    data = sunny(pv={"lifetime": 40, "capacity": {"max": 50}}, grants={"pv": grant})
    done = ies("run", write(data), "--no-report", "--json")
    assert "pv pays even if it is never used" in done.err
    assert '"pv": 50.0' in done.out


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"tax_credits": {"pw": {"share": 0.1}}}, "tax_credits.pw: there is no technology"),
        ({"depreciation": {"sun": {}}}, "depreciation.sun: there is no technology"),
        ({"incentives": {"grid": {"per_kwh": 1}}}, "incentives.grid: there is no converter or renewable grid"),
        ({"depreciation": {"pv": {"method": "macrs", "years": 6}}}, "macrs needs years of 3, 5, 7, 10, 15, 20"),
        ({"depreciation": {"pv": {"shares": [0.5, 0.4]}}}, "the shares add up to 0.9, not 1"),
        ({"depreciation": {"pv": {"shares": [1], "years": 1}}}, "shares stands in place of method and years"),
        ({"loan": {"share": 0.5, "interest": 0.05, "years": 11}}, "loan.years: must be at most the 10 years"),
        ({"tax_credits": {"pv": {"share": 0.9}}, "income_tax": 0.3}, "gives back more than is invested"),
        ({"income_tax": 26}, "income_tax"),
    ],
)
def test_faults(faults, terms, said):
    (fault,) = faults(sunny(**terms))
    assert said in fault
