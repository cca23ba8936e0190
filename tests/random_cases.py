"""Small cases drawn from a seed, which between them use every rule of the model."""

import numpy as np
from parts import boiler, converter, engine, gas, grid, solar, store


def random_case(seed):
    rng = np.random.default_rng(seed)
    days = {"a": 100, "b": 150, "c": 115}

    def number(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def profile(low, high):
        return {"days": {day: [number(low, high) for _ in range(4)] for day in days}}

    def maybe(chance, **keys):
        return keys if rng.random() < chance else {}

    nodes = ["north", "south"][: rng.integers(1, 3)]
    chp = engine(efficiency=0.4, byproducts={"heat": 0.45}, capex=number(400, 1200), lifetime=15)
    chp |= maybe(0.7, capacity={"max": 400} | maybe(0.3, unit_size=40) | maybe(0.2, min_if_built=60))
    chp |= maybe(0.3, fixed_capex=number(1e4, 6e4)) | maybe(0.4, ramp=number(0.04, 0.15))
    chp |= maybe(0.7, min_load=number(0.2, 0.6), **maybe(0.5, max_starts_per_day=1), **maybe(0.4, start_cost=4))
    meter = grid(profile(-0.02 if rng.random() < 0.2 else 0.05, 0.3), emissions=0.5, max_import=900)
    meter["grid"] |= maybe(0.5, export_price=number(0, 0.08), max_export=300) | maybe(0.3, demand_charge=8)
    case = {
        "carbon_tax": number(0, 150),
        "time": {"days": days, "step_hours": 6},
        "carriers": {"heat": {"vent": bool(rng.random() < 0.6)}},
        "buildings": {
            node: {"node": node, "demand": {"electricity": profile(10, 150), "heat": profile(0, 250)}} for node in nodes
        },
        "tariffs": meter | gas(number(0.03, 0.07), emissions=0.2),
        "technologies": {
            "boiler": boiler(efficiency=0.9, capex=100, lifetime=20),
            "chp": chp,
            "heat_pump": converter("electricity", "heat", profile(2, 4), capex=number(200, 900), lifetime=20),
            "pv": solar(profile(0, 0.5), capex=number(1500, 4000), lifetime=25, capacity={"max": 300}),
            **maybe(0.6, battery=store(capex=number(100, 400), lifetime=12, charge_efficiency=0.9)),
            **maybe(0.5, tank=store("heat", capex=20, lifetime=20, loss_per_hour=0.01, discharge_efficiency=0.95)),
        },
    }
    case["buildings"]["north"] |= maybe(
        0.6,
        retrofit={
            "wall": {
                "thin": {"capex": number(2e4, 8e4), "lifetime": 30, "saves": {"heat": 0.1}},
                "thick": {"capex": number(6e4, 2e5), "lifetime": 30, "saves": {"heat": 0.25}},
            }
        },
    )
    if len(nodes) == 2:
        pipe = {"carrier": "heat", "between": nodes, "loss": 0.05, "lifetime": 30, "fixed_capex": number(0, 2e4)}
        pipe |= {"direction": str(rng.choice(["both", "choose", "forward"])), "capacity": {"max": 500}}
        case["links"] = {"pipe": pipe | maybe(0.5, capex=10)}
    cold = {"probability": 0.3, "scale": {"buildings.*.demand.heat": 1.3}}
    case |= maybe(0.4, uncertainty={"scenarios": {"mild": {"probability": 0.7}, "cold": cold}})
    return case | maybe(0.3, carbon_cap=330 * len(nodes))


def random_year(seed, folder, on_off=False):
    """A site with a calendar, in steps of 6 hours. Its table is written to the folder."""
    rng = np.random.default_rng([17, seed])

    def number(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def maybe(chance, **keys):
        return keys if rng.random() < chance else {}

    def column(name):
        return {"file": "year.csv", "column": name}

    winter, spells = np.cos(np.linspace(0, 2 * np.pi, 1460)), np.repeat(rng.uniform(0.3, 1, 73), 20)
    load = np.tile([40, 80, 100, 70], 365) * rng.uniform(0.7, 1.3, 1460)
    heat = (90 + 70 * winter) * (1.4 - spells) * rng.uniform(0.8, 1.2, 1460)
    sun = np.tile([0, 0.5, 0.4, 0], 365) * (1 - winter / 2) * spells
    table = np.c_[load, heat, sun, rng.normal(0.15, 0.06, 1460) + np.tile([-0.04, 0, 0.06, 0], 365)]
    np.savetxt(folder / "year.csv", table, "%.3f", ",", header="load,heat,sun,price", comments="")
    weekly = {"time_of_use": [{"weekdays": "mon-fri", "hours": "6-18", "value": number(0.18, 0.3)}, {"value": 0.1}]}
    is_spot = rng.random() < 0.3
    meter = {"price": column("price") if is_spot else weekly, "emissions": 0.4, "max_import": 600}
    meter |= maybe(0.6, demand_charge=number(3, 20)) | maybe(0.2, minimum_charge={"per_month": 4000})
    if not is_spot:
        meter |= maybe(0.6, export_price=0.03, **maybe(0.4, net_metering=str(rng.choice(["month", "year"]))))
        rates = [0.05, 0.01][:: rng.choice([1, -1])]
        tiers = [{"up_to": round(number(2e4, 5e4)), "rate": rates[0]}, {"rate": rates[1]}]
        meter |= maybe(0.5, energy_charges={"block": {"months": "1-4", "tiers": tiers}})
    chp = engine(efficiency=0.38, byproducts={"heat": 0.45}, capex=number(500, 1400), lifetime=15)
    chp |= maybe(0.3, fixed_capex=2e4) | maybe(0.4, capacity={"unit_size": 30}) | maybe(0.25, ramp=0.1)
    if on_off:
        chp |= {"min_load": number(0.4, 0.7)} | maybe(0.5, start_cost=5) | maybe(0.4, max_starts_per_day=1)
    case = {
        "carbon_tax": number(0, 100) * (rng.random() < 0.6),
        "time": {"step_hours": 6},
        "carriers": {"heat": {"vent": bool(rng.random() < 0.6)}},
        "buildings": {"site": {"demand": {"electricity": column("load"), "heat": column("heat")}}},
        "tariffs": {"grid": {"carrier": "electricity", **meter}} | gas(number(0.03, 0.06), emissions=0.2),
        "technologies": {
            "boiler": boiler(efficiency=0.9, capex=100, lifetime=20),
            "chp": chp,
            "heat_pump": converter("electricity", "heat", 3, capex=number(300, 900), lifetime=20),
            "pv": solar(column("sun"), capex=number(800, 2500), lifetime=25, capacity={"max": 250}),
            **maybe(0.6, battery=store(capex=number(60, 250), lifetime=12, charge_efficiency=0.9)),
            **maybe(0.5, tank=store("heat", capex=15, lifetime=20, loss_per_hour=0.002)),
        },
    }
    case |= maybe(0.2, outages={"storm": {"hours": 12, "start": 12, "critical_share": 0.4}})
    return case | maybe(0.25, carbon_cap=290)


def with_planners_rules(case, seed):
    """Either kind of case, with a few of the rules for plant, reserves and constraints."""
    rng, plant = np.random.default_rng([20, seed]), case["technologies"]

    def maybe(chance, **keys):
        return keys if rng.random() < chance else {}

    def hours(*choices):
        return int(rng.choice(choices))

    chp = plant["chp"] | {"min_load": 0.5} | maybe(0.5, min_up_hours=hours(12, 18, 60))
    chp |= maybe(0.4, min_down_hours=hours(12, 18)) | maybe(0.4, running_cost=0.8) | maybe(0.2, max_hours=4400)
    plant["chp"] = chp | maybe(0.5, commitment="units", capacity={"unit_size": 30})
    plant["heat_pump"] |= maybe(0.3, modes={"boost": {"output": "heat", "efficiency": 1.2, "rating": 2}})
    plant["boiler"] |= maybe(0.3, capacity={"unit_size": 80}) | maybe(0.2, extra_inputs={"electricity": 0.02})
    plant["pv"] |= maybe(0.2, must_take=0.8)
    if "battery" in plant:
        plant["battery"] |= maybe(0.7, max_soc=0.9, power={"capex": 150} | maybe(0.5, max_hours=8))
    case["carriers"]["heat"] |= maybe(0.4, firm={"margin": 0.1} | maybe(0.5, n_minus_1=True))
    meter = case["tariffs"]["grid"]
    meter |= maybe(0.3, demand_charges={"annual": {"rate": 60, "period": "year"}})
    meter |= maybe(0.7 * ("net_metering" in meter), net_metering_limit=80)
    fault = {"hours": 6, "start": 12, "probability": 1, "value_of_lost_load": 20}
    green = {"sum": [{"output": "pv"}, {"demand": "electricity", "times": -0.1}], "min": 0}
    case["constraints"] = maybe(0.3, budget={"sum": {"investment": ["chp", "heat_pump"]}, "max": 9e4})
    case["constraints"] |= maybe(0.3, green=green) | maybe(0.3, fuel={"sum": {"input": "chp"}, "max": 6e5})
    case["constraints"] |= maybe(0.2, one={"sum": {"built": ["chp", "heat_pump"]}, "max": 1, "each_node": True})
    return case | maybe(0.2, outages={"fault": fault})


def with_terms(case, seed):
    """Either kind of case, planned for the highest NPV on terms of every kind."""
    rng = np.random.default_rng([21, seed])

    def number(low, high):
        return round(float(rng.uniform(low, high)), 3)

    def maybe(chance, **keys):
        return keys if rng.random() < chance else {}

    grants = maybe(0.7, pv={"share": number(0.1, 0.4)} | maybe(0.5, max=number(1e4, 8e4)))
    grants |= maybe(0.6, heat_pump={"per_unit": number(50, 300)} | maybe(0.4, amount=3000) | maybe(0.5, max=15000))
    grants |= maybe(0.5, boiler={"share": 0.1}) | maybe(0.5 * ("links" in case), pipe={"share": 0.4, "max": 4000})
    grants |= maybe(0.7 * any("retrofit" in each for each in case["buildings"].values()), wall={"share": 0.3})
    terms = {"optimise": True, "years": int(rng.integers(18, 32)), "grants": grants}
    terms |= maybe(0.8, escalation={"grid": number(-0.02, 0.04), "gas": number(0, 0.05)})
    terms |= maybe(0.5, om_escalation=0.03) | maybe(0.5, carbon_tax_escalation=0.06) | maybe(0.5, inflation=0.025)
    written_off = maybe(0.5, pv={"method": "macrs", "years": 5, "bonus": 0.4}) | maybe(0.4, chp={"years": 8})
    terms |= maybe(0.7, income_tax=number(0.15, 0.35), depreciation=written_off)
    credit = {"share": 0.2, "year": int(rng.integers(3)), "basis_reduction": 0.5} | maybe(0.5, max=1e4)
    terms |= maybe(0.5, tax_credits={"pv": credit}) | maybe(0.5, incentives={"chp": {"per_kwh": 0.02, "years": 8}})
    plant = case["technologies"]
    plant["pv"] |= {"fixed_om": 15} | maybe(0.6, degradation=0.008)
    plant["chp"] |= {"variable_om": 0.01}
    return case | {"business_case": terms}
