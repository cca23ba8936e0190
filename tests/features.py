"""The rows of the matrix: each feature of the model, as what it adds to a tiny case.

Every day of the year is the same, in four steps of 6 hours, so a typical day stands for it exactly.
"""

from dataclasses import dataclass, field

from parts import boiler, converter, engine, gas, grid, series, solar, store, tariff

# Nodes and scenarios. There are always three carriers.
SHAPES = {"equal": (3, 3), "unequal": (2, 1), "flat": (2, 1)}


@dataclass(frozen=True)
class Feature:
    keys: dict
    refused: dict = field(default_factory=dict)
    """By command, what its refusal has to name."""
    year: str = "same"
    """How the cost over the year stands to the plan's: the same, no more, no less, or other."""
    shifts: bool = False
    """It carries energy or a state from step to step, so that a look-ahead may matter."""


def merged(first, second):
    """A series, and whatever else is no plain mapping, is replaced whole. None takes a key away."""
    if not (isinstance(first, dict) and isinstance(second, dict)) or {"daily", "time_of_use", "file"} & {
        *first,
        *second,
    }:
        return second
    both = first | {key: merged(first.get(key), value) for key, value in second.items()}
    return {key: value for key, value in both.items() if value is not None}


def site(shape, *features):
    """With the shape `flat`, no series of the base has a time of day."""
    nodes, scenarios = SHAPES[shape]

    def daily(values, factor=1):
        return factor * sum(values) / 4 if shape == "flat" else series([factor * each for each in values])

    case = {
        "name": "cell",
        "discount_rate": 0.05,
        "time": {"typical_days": 1, "step_hours": 6},
        "buildings": {
            f"house {node}": {
                "node": node,
                "demand": {"electricity": daily([4, 8, 12, 6], 1 + n / 2), "heat": daily([10, 6, 2, 8], 2 - n / 2)},
            }
            for n, node in enumerate("abc"[:nodes])
        },
        "tariffs": grid(daily([0.1, 0.2, 0.34, 0.22]), emissions=0.5) | gas(0.06, emissions=0.2),
        "technologies": {
            "boiler": boiler(efficiency=0.9, capex=100, lifetime=20),
            "pump": converter("electricity", "heat", 3, capex=500, lifetime=20, at="a"),
        },
    }
    if scenarios > 1:
        case = merged(case, uncertainty(scenarios=THREE_SCENARIOS))
    for name in features:
        case = merged(case, FEATURES[name].keys)
    return case


def plant(**parts):
    return {"technologies": {name: {"at": "a"} | part for name, part in parts.items()}}


def terms(**keys):
    return {"business_case": {"optimise": True, **keys}}


ONE_OWNER = dict.fromkeys(("coordinate", "two periods"), "business_case.optimise")


NOT_FOR_PATHWAYS = ("stochastic value", "dispatch", "uncertain prices", "uncertain demand", "sensitivity")
NOT_FOR_PATHWAYS += ("sampled fronts", "nsga2", "value", "alternatives", "coordinate", "export")


def meter(**keys):
    return {"tariffs": {"grid": keys}}


def house(**keys):
    return {"buildings": {"house a": keys}}


def uncertainty(**keys):
    return {"uncertainty": keys}


def fleet(name, **keys):
    own = {"vehicles": 2, "battery": 40, "charger_power": 5, "arrival": 6, "departure": 18, "arrival_soc": 0.4}
    return plant(**{name: {"type": "ev_fleet"} | {k: v for k, v in (own | keys).items() if v is not None}})


def link(name, **keys):
    return {"links": {name: {"carrier": "heat", "between": ["a", "b"], "lifetime": 30} | keys}}


def pipes(**keys):
    sizes = {"DN20": {"capex_per_metre": 90}, "wide": {"capex_per_metre": 120, "inner": 0.04, "heat_loss": 7}}
    network = {"carrier": "heat", "plants": "mill", "diameters": sizes, "lifetime": 40, "heat_loss": 5}
    return {
        "positions": {"mill": {"x": 0, "y": 0}, "a": {"x": 30, "y": 20}, "b": {"x": 70, "y": 0}},
        "pipes": {"town": network | keys},
        "tariffs": {"waste": tariff("heat", 0.02, at="mill", emissions=0.02, max_import=25)},
    }


def sun(**keys):
    return solar([0, 0.5, 0.6, 0], capex=900, lifetime=25) | keys


def battery(**keys):
    return store(**{"capex": 150, "lifetime": 15, "charge_efficiency": 0.9, "capacity": {"max": 40}} | keys)


def chp(**keys):
    return engine(efficiency=0.4, **{"capex": 500, "lifetime": 15, "capacity": {"max": 10}} | keys)


def weekdays(value, otherwise):
    return {"time_of_use": [{"weekdays": "mon-fri", "value": value}, {"value": otherwise}]}


FILES = {
    "heat.csv": "kw\n" + "".join(f"{6 + day % 5 + step}\n" for day in range(365) for step in range(4)),
    "sun.csv": "kw\n" + "".join(f"{kw * (1 + day % 2)}\n" for day in range(365) for kw in (0, 0.2, 0.3, 0)),
}
THREE_SCENARIOS = {
    "mild": {"probability": 0.5},
    "cold": {"probability": 0.3, "scale": {"buildings.*.demand.heat": 1.3}},
    "dear": {"probability": 0.2, "scale": {"tariffs.grid.price": 1.5}, "set": {"tariffs.gas.price": 0.08}},
}
FALLING = [{"up_to": 3000, "rate": 0.08}, {"rate": 0.02}]
CHARGES = {"nsga2": "energy_charges and demand_charges"}
NETTING = {"nsga2": "net metering"}
VEHICLES = {"nsga2": "vehicles", "coordinate": "is no user"}
UNPAID = {"coordinate": "energy that they do not get"}
CONSTRAINTS = {"coordinate": "constraints"}
PIPES = {"nsga2": "pipes", "coordinate": "network of pipes"}
UNSIZED = {"nsga2": "links", "coordinate": "joins two areas"}

CLIMATE = {"latitude": 50, "longitude": 9, "temperature": [2, 3, 7, 11, 15, 18, 20, 20, 15, 11, 6, 3]}
CLIMATE["irradiation"] = [0.8, 1.5, 2.7, 4.2, 5.1, 5.6, 5.4, 4.6, 3.3, 1.9, 0.9, 0.6]
NEW_ROOF = {"u_value": 0.15, "cost": 20}

FEATURES = {
    "plain": Feature({}),
    "carbon tax": Feature({"carbon_tax": 80} | plant(taxed=sun(embodied_emissions=600, fixed_om=10))),
    "carbon cap": Feature({"carbon_cap": 160} | {"technologies": {"clean": sun(capex=9000)}}),
    "given days": Feature(
        {"time": {"typical_days": None, "days": {"winter": 200, "summer": 165}}},
        {"dispatch": "time.days", "refine": "time.days"},
    ),
    "whole year": Feature({"time": {"typical_days": "all"}}),
    "auto": Feature({"time": {"typical_days": "auto"}}),
    "working days": Feature(
        {"time": {"clustering": {"working_days": "mon-fri"}, "holidays": ["12-25"], "year": 2024}}
        | house(demand={"electricity": weekdays(9, 3)}),
        year="no more",
    ),
    "distribution losses": Feature({"carriers": {"heat": {"distribution_efficiency": 0.9}}}),
    "unserved cost": Feature({"carriers": {"electricity": {"unserved_cost": 0.3}}}, UNPAID),
    "chance of unserved": Feature(
        {"carriers": {"heat": {"chance": {"risk": 0.25, "joint": False}, "unserved_cost": 0.01}}}, UNPAID, "other"
    ),
    "whole units": Feature(plant(units=sun(capacity={"unit_size": 7, "min": 1, "existing": 2}))),
    "lump sum": Feature(plant(lumpy=sun(fixed_capex=2000, capacity={"min_if_built": 5}))),
    "capex curve": Feature(plant(curved=sun(capex=0, capex_curve=[[5, 1200], [20, 800]]))),
    "roof": Feature(merged(plant(rooftop=sun(roof_per_capacity=5)), house(roof_area=40))),
    "byproduct": Feature(
        plant(cogen=chp(byproducts={"heat": 0.45}, variable_om=0.01)) | {"carriers": {"heat": {"vent": True}}}
    ),
    "minimum load": Feature(plant(switched=chp(min_load=0.6))),
    "starts": Feature(
        plant(started=chp(min_load=0.6, start_cost=0.5, max_starts_per_day=1)), year="no more", shifts=True
    ),
    "ramp": Feature(plant(slow=chp(ramp=0.05)), shifts=True),
    "part load": Feature(plant(bent=chp(part_load=[[0.5, 1.05], [1, 1]]))),
    "least times": Feature(
        plant(steady=chp(min_load=0.6, min_up_hours=18, min_down_hours=12, capex=100)),
        {"nsga2": "min_up_hours"},
        "no more",
        True,
    ),
    "bank of units": Feature(
        plant(
            bank=chp(
                capacity={"existing": 3, "unit_size": 3, "max": 9}, commitment="units", min_load=0.8, running_cost=0.05
            )
        ),
        {"nsga2": "commitment: units"},
    ),
    "running hours": Feature(plant(rationed=chp(max_hours=2190, capacity=5)), {"nsga2": "max_hours"}, "no more", True),
    "second input": Feature(
        plant(hybrid=converter("electricity", "heat", 6, extra_inputs={"gas": 1}, capex=200, lifetime=20)),
        {"nsga2": "extra_inputs"},
    ),
    "heat source": Feature(
        plant(drawing=converter("electricity", "heat", 1.5, draws_on="gas", capex=20, lifetime=20)),
        {"nsga2": "extra_inputs"},
    ),
    "modes": Feature(
        plant(
            either=chp(
                one_mode_a_step=True,
                modes={
                    "warm": {"output": "heat", "efficiency": 0.95, "rating": 2, "byproducts": {"electricity": 0.01}},
                    "coil": {"input": "electricity", "output": "heat", "efficiency": 2.5, "extra_inputs": {"gas": 0.1}},
                },
            )
        ),
        {"nsga2": "modes"},
    ),
    "temperature levels": Feature(
        plant(raiser=converter("gas", "steam", 0.98, capex=60, lifetime=20))
        | {"carriers": {"steam": {"temperature": 120, "serves": "heat"}, "heat": {"temperature": 60}}},
        {"nsga2": "serves another"},
    ),
    "must take": Feature(
        plant(forced=solar(0.5, output="heat", capacity=4, variable_om=0.2, must_take=0.5)), {"nsga2": "must_take"}
    ),
    "firm capacity": Feature(
        {"carriers": {"heat": {"firm": {"margin": 0.2, "n_minus_1": True, "credit": {"pump": 0.5}}}}}
        | {"technologies": {"modules": boiler(efficiency=0.8, capex=120, lifetime=20, capacity={"unit_size": 10})}},
        {"coordinate": "carriers.heat.firm"},
    ),
    "budget": Feature(
        plant(wished=sun(), rival=sun(capex=950))
        | {
            "constraints": {
                "budget": {"sum": [{"investment": "wished", "at": "a"}], "max": 5000},
                "ratio": {"sum": [{"capacity": "wished"}, {"capacity": "boiler", "times": -2}], "max": 0},
                "either": {"sum": {"built": ["wished", "rival"]}, "max": 1, "each_node": True},
            }
        },
        CONSTRAINTS,
    ),
    "energy constraints": Feature(
        merged(plant(share=sun(capex=4000)), meter(export_price=0.01))
        | {
            "constraints": {
                "green": {
                    "sum": [
                        {"output": "share"},
                        {"export": "grid", "times": -1},
                        {"demand": "electricity", "times": -0.03},
                    ],
                    "min": 0,
                },
                "fuel": {"sum": [{"import": "gas"}, {"input": "pump", "carrier": "electricity"}], "max": 5e6},
            }
        },
        CONSTRAINTS,
        shifts=True,
    ),
    "storage power": Feature(
        plant(
            inverted=battery(
                capex=60,
                max_soc=0.9,
                power={"capex": 200, "fixed_om": 2, "existing": 1, "max": 9, "min_hours": 2, "max_hours": 12},
            )
        ),
        {"nsga2": "a store's power"},
        shifts=True,
    ),
    "storage": Feature(
        plant(
            battery=battery(
                discharge_efficiency=0.95, loss_per_hour=0.001, min_soc=0.1, charge_rate=0.2, discharge_rate=0.3
            )
        ),
        shifts=True,
    ),
    "seasonal storage": Feature(
        plant(pit=store("heat", capex=0.2, lifetime=30, cycle="year", capacity={"max": 3000}))
        | {"tariffs": {"gas": {"price": {"time_of_use": [{"months": "5-9", "value": 0.03}, {"value": 0.07}]}}}},
        {"nsga2": "cycle: year"},
        "no more",
        True,
    ),
    "charge from surplus": Feature(
        plant(panels=sun(capacity=30), saver=battery(charge_from="surplus", capex=50)), shifts=True
    ),
    "wear": Feature(
        plant(
            worn=battery(
                max_cycles=3000, wear={"cycle_life": 4000, "exponent": 1.2, "replacement_cost": 100, "depth": 0.8}
            )
        ),
        shifts=True,
    ),
    "link": Feature(link("cable", carrier="electricity", capacity=6, loss=0.03, variable_om=0.001), {"nsga2": "links"}),
    "free link": Feature(link("free", loss=0.05, fixed_capex=500), UNSIZED),
    "chosen direction": Feature(
        link("pipe", direction="choose", capex=10, length=50, capex_per_metre=5, loss_per_km=0.2), UNSIZED
    ),
    "network": Feature(
        {
            "positions": {"a": {"x": 0, "y": 0}, "b": {"x": 60, "y": 0}, "hub": {"x": 30, "y": 10}},
            "networks": {
                "net": {
                    "carrier": "heat",
                    "nodes": ["a", "b", "hub"],
                    "capex": 5,
                    "lifetime": 30,
                    "capacity": {"max": 30},
                }
            },
            "carriers": {"heat": {"relay": False}},
        },
        UNSIZED,
    ),
    "pipes": Feature(
        pipes(
            connection_capex=100,
            connection_capex_per_kw=5,
            maintenance=0.01,
            supply_temperature=70,
            return_temperature=40,
            pressure_drop=150,
            max_velocity=2,
            diversity=0.7,
            detour=1.1,
            nearest=2,
            pumping={"carrier": "electricity", "efficiency": 0.6, "substation_pressure": 60},
        ),
        PIPES,
    ),
    "pipes along streets": Feature(
        merged(
            pipes(connect="choose", tolerance=3, max_service_length=50),
            {
                "streets": [[[0, 10], [45, 10]], [[47, 10], [90, 10]]],
                "buildings": {"house a": {"connect": False}, "house b": {"connect": True}},
            },
        ),
        PIPES,
    ),
    "retrofit": Feature(
        house(
            retrofit={
                "wall": {
                    "thin": {"capex": 4000, "lifetime": 30, "saves": {"heat": 0.1}},
                    "thick": {
                        "capex": 9000,
                        "lifetime": 30,
                        "saves": {"heat": 0.3},
                        "replacement": {"year": 15, "share": 0.1},
                    },
                },
                "lights": {"led": {"capex": 9000, "lifetime": 10, "saves": {"electricity": 0.05}}},
            },
            fix={"lights": "led"},
        )
    ),
    "envelope": Feature(
        {
            "buildings": {f"house {node}": {"wall": {"area": 100, "u_value": 2}} for node in "ab"},
            "envelopes": {
                "walls": {
                    "buildings": ["house a", "house b"],
                    "choice": "together",
                    "degree_days": 3000,
                    "wall": {"lifetime": 30, "levels": {"basic": {"u_value": 1, "cost": 50}}},
                }
            },
        },
        {"coordinate": "choose together"},
    ),
    "clustered scenarios": Feature(
        plant(rated=sun(capacity=10, availability={"file": "sun.csv"}))
        | uncertainty(clustered={"sun": {"series": "technologies.rated.availability", "branches": 2}}),
        year="no more",
    ),
    "flexible load": Feature(
        house(flexible={"electricity": {"down": 0.3, "up": 0.5, "shift_cost": 0.01}}),
        {"nsga2": "flexible load"},
        shifts=True,
    ),
    "curtailed load": Feature(
        house(flexible={"heat": {"down": 0.2, "curtail": 0.1, "curtail_cost": 0.04}}),
        {"nsga2": "flexible load"} | UNPAID,
        shifts=True,
    ),
    "export": Feature(
        merged(meter(export_price=0.08, max_export=8, export_credit=0.1), plant(seller=sun(capacity=40)))
    ),
    "feed-in above price": Feature(
        {"tariffs": {"feed": {"carrier": "electricity", "export_price": 0.21, "max_export": 5, "at": "a"}}}
        | plant(feeder=sun(capacity=20))
    ),
    "second tariff": Feature(
        {
            "tariffs": {
                "green": tariff("electricity", 0.21, max_import=3, export_share=0.1, renewable_contract=0.5)
                | {"fuel_mix": {"coal": {"share": 0.3, "emissions": 1}}}
            },
            "coordination": {"prices": {"electricity": {"tariff": "grid"}}},
        }
    ),
    "demand charge": Feature(merged(meter(demand_charge=12), plant(peaker=chp(capex=300, variable_om=0.2)))),
    "ratchet": Feature(
        meter(
            demand_charges={
                "day": {
                    "hours": "6-18",
                    "months": "3-10",
                    "rate": 6,
                    "ratchet": {"share": 0.8, "lookback": 3, "months": "6-8"},
                }
            }
        ),
        CHARGES,
    ),
    "annual and dated peaks": Feature(
        meter(
            demand_charges={
                "annual": {"rate": 40, "period": "year"},
                "coincident": {"rate": 25, "period": "year", "dates": ["07-18", "1 dec - 3 dec"], "hours": "12-18"},
            }
        ),
        CHARGES,
    ),
    "rising tiers": Feature(
        meter(energy_charges={"rising": {"daily_tiers": True, "tiers": [{"up_to": 150, "rate": 0}, {"rate": 0.07}]}}),
        CHARGES,
    ),
    "falling tiers": Feature(
        meter(
            energy_charges={"falling": {"tiers": FALLING}},
            demand_charges={"peak": {"windows": [{"hours": "0-18"}], "tiers": [{"up_to": 5, "rate": 9}, {"rate": 6}]}},
        ),
        CHARGES,
    ),
    "tiers by the peak": Feature(
        meter(
            energy_charges={"use": {"tiers": [{"up_to_per_kw": 200, "rate": 0.05}, {"rate": 0.01}], "months": "1-3"}}
        ),
        CHARGES,
    ),
    "standing charge": Feature(meter(standing_charge={"per_day": 0.3, "per_month": 5, "per_year": 20})),
    "minimum charge": Feature(
        meter(minimum_charge={"per_month": 1500, "per_year": 19000}), {"nsga2": "minimum charges"}
    ),
    "monthly netting": Feature(merged(meter(price=0.2, net_metering="month"), plant(netted=sun(capacity=25))), NETTING),
    "rollover": Feature(merged(meter(price=0.2, net_metering="rollover"), plant(carried=sun(capacity=45))), NETTING),
    "yearly netting": Feature(
        merged(meter(price=0.2, net_metering="year", export_price=0.03), plant(yearly=sun(capacity={"max": 60}))),
        NETTING,
    ),
    "netting up to a size": Feature(
        merged(meter(price=0.2, net_metering="month", net_metering_limit=20), plant(bounded=sun(capex=2500))), NETTING
    ),
    "lost load": Feature(
        {
            "outages": {
                "fault": {"hours": 12, "start": [0, 18], "probability": 2, "value_of_lost_load": {"electricity": 3}}
            },
            "technologies": {"standby": engine(efficiency=0.15, capex=500, lifetime=20)},
        },
        {"nsga2": "outages", "coordinate": "outages"},
    ),
    "outage": Feature(
        {
            "outages": {
                "storm": {"hours": 12, "start": [0, 18], "critical_share": {"electricity": 0.5}, "tariffs": "grid"}
            }
        }
        | {"technologies": {"genset": engine(efficiency=0.15, capex=300, lifetime=20)}},
        {"nsga2": "outages", "coordinate": "outages"},
    ),
    "outage on a store": Feature(
        {
            "outages": {"cut": {"hours": 6, "start": [0, 12], "critical_share": 0.2}},
            "technologies": {"reserve": battery()},
        },
        {"nsga2": "outages", "coordinate": "outages"},
        shifts=True,
    ),
    "smart fleet": Feature(
        fleet("vans", capex=100, lifetime=10, charge_efficiency=0.9, max_soc=0.95, target_soc=0.8),
        VEHICLES,
        shifts=True,
    ),
    "overnight fleet": Feature(
        fleet("taxis", mode="uncontrolled", arrival=18, departure=7, carrier="electricity"), VEHICLES
    ),
    "weekday fleet": Feature(fleet("staff", weekdays="mon-fri"), VEHICLES, "no more", True),
    "vehicle to grid": Feature(
        fleet(
            "cars",
            mode="v2g",
            arrival=15,
            departure=9,
            discharge_power=3,
            discharge_efficiency=0.9,
            min_soc=0.2,
            variable_om=0.01,
        ),
        VEHICLES,
        shifts=True,
    ),
    "fleet with a penalty": Feature(fleet("guests", shortfall_penalty=0.25), VEHICLES, shifts=True),
    "fleet with a chance": Feature(
        fleet("pool", chance={"risk": 0.25}, arrival_soc={"uniform": [0.3, 0.6]}, seed=3), VEHICLES, "other", True
    ),
    "risk aversion": Feature(
        uncertainty(scenarios=THREE_SCENARIOS, risk={"weight": 0.5, "level": 0.85}) | plant(hedge=sun(capex=7000)),
        {"nsga2": "risk aversion", "coordinate": "uncertainty.risk"},
    ),
    "probability 0": Feature(
        uncertainty(
            scenarios={
                "mild": {"probability": 0.7},
                "cold": THREE_SCENARIOS["cold"],
                "dear": THREE_SCENARIOS["dear"] | {"probability": 0, "scale": {"buildings.*.demand.heat": 2}},
            }
        )
    ),
    "scenario tree": Feature(
        uncertainty(
            tree={
                "use": {
                    "low": {"probability": 0.5},
                    "high": {"probability": 0.5, "scale": {"buildings.house b.demand": 1.2}},
                }
            }
        )
    ),
    "sampled days": Feature(
        {"time": {"typical_days": None}}
        | uncertainty(sampled={"count": 3, "method": "resample"})
        | {"buildings": {"house b": {"demand": {"electricity": weekdays(9, 3)}}}},
        {"dispatch": "uncertainty.sampled", "refine": "--refine"},
        "other",
    ),
    "escalation": Feature(
        terms(
            escalation={"grid": 0.04, "gas": -0.02}, om_escalation=0.02, carbon_tax_escalation=0.05, escalation_starts=1
        )
        | {"technologies": {"boiler": {"fixed_om": 2, "variable_om": 0.002}}},
        ONE_OWNER,
    ),
    "income tax": Feature(
        terms(
            years=15,
            income_tax=0.3,
            inflation=0.02,
            depreciation={"pump": {"method": "macrs", "years": 5, "bonus": 0.4}, "*": {"shares": [0.5, 0.3, 0.2]}},
            tax_credits={"pump": {"share": 0.2, "year": 2, "basis_reduction": 0.5}},
        ),
        ONE_OWNER,
    ),
    "grant": Feature(terms(grants={"pump": {"share": 0.2}}), ONE_OWNER),
    "capped support": Feature(
        terms(
            grants={"pump": {"share": 0.1, "per_unit": 50, "max": 900}, "boiler": {"amount": 100}},
            tax_credits={"boiler": {"share": 0.1, "max": 150}},
        ),
        ONE_OWNER | {"nsga2": "no plain share"},
    ),
    "incentive": Feature(
        terms(incentives={"pump": {"per_kwh": 0.02, "years": 10, "indexed": True, "taxed": False}}), ONE_OWNER
    ),
    "degradation": Feature(plant(ageing=sun(degradation=0.01), aged=sun(mean_output=0.9, capex=9000))),
    "pathway": Feature(
        {
            "pathway": {
                "years": [2025, 2033],
                "end": 2045,
                "set": {"technologies.pump.capex": {2025: 480}},
                "scale": {"tariffs.gas.price": {2020: 1.1}},
                "carbon_budget": 1e6,
                "investment_budget": 1e8,
                "foresight": "perfect",
            },
            "technologies": {
                "pump": {"capacity": {"existing": 0.1, "retires": 2045}, "first_year": 2020, "last_year": 2040}
            },
        },
        dict.fromkeys(NOT_FOR_PATHWAYS, "pathway"),
    ),
    "archetype": Feature(
        {
            "site": {"timezone": "Europe/Berlin", "weather": CLIMATE},
            "exchange_rates": {"EUR": 0.5},
            "buildings": {"flats": {"node": "a", "archetype": "tabula_terraced", "region": "DE", "built": 1960}},
            "envelopes": {"flats": {"buildings": "flats", "roof": {"lifetime": 30, "levels": {"new": NEW_ROOF}}}},
        }
        | plant(
            collector=solar([0], capex=200, lifetime=20)
            | {"preset": "building_solar_thermal", "output": "heat", "availability": {"solar_thermal": {}}}
        ),
        year="other",
    ),
    "simulated years": Feature(
        uncertainty(markov={}) | {"buildings": {"house b": {"demand": {"heat": {"file": "heat.csv"}}}}}, year="no more"
    ),
}

# Keys, or all those of a class, that the model never sees: they are spent on the way to its inputs, or after the solve.
NO_FEATURES = {
    *("Case.version", "Case.extends", "Case.currency", "Case.site", "Case.solver", "Solver"),
    # Series, and the days that stand for them.
    *("ByDay", "FileSeries", "Site", "Climate", "Pv", "PvSeries", "Wind", "WindSeries", "HeatPump", "HeatPumpSeries"),
    *("DegreeHours", "DegreeHoursSeries", "Case.map", "Map", "Layer", "Places", "MappedBuildings", "MappedDemand"),
    *("Clustering", "Clustered", "Uncertainty.distributions", "Distribution", "Markov", "Sampled.seed"),
    # What a building's demand and savings are worked out from.
    *("Description", "Appliances", "Conditioning", "Cooling", "Heating", "HotWater", "People", "Ventilation", "Week"),
    *("Facades", "Glazing", "GroundFloor", "Opaque", "Building.annual_total", "Building.monthly_totals"),
    *("Layered", "Material", "Load", "AirSystem", "SetPoints", "Zone", "Building.diversity", "Building.calibrate"),
    *("Building.bill_efficiency", "Building.billed_as", "Building.without", "SolarThermal", "SolarThermalSeries"),
    *("Building.count", "SchemeTable"),
    *("Envelope", "Insulation", "InsulationLevel", "NewWindows", "WindowLevel", "Upgrade"),
    # Other ways to write keys that have their rows.
    *(
        "Case.preset_year",
        "Sized.preset",
        "Sized.without",
        "Tariff.urdb",
        "Urdb",
        "Vehicles.log",
        "ChargingLog",
        "Window.holidays",
    ),
    *("Network.detour", "Network.max_distance", "Network.nearest", "Position", "Sum"),
    # The terms of one command.
    *(
        "BusinessCase.loan",
        "Loan",
        "BusinessCase.as_usual",
        "AsUsual",
        "Coordination",
        "Sale",
        "Building.response",
        "Response",
    ),
}
