"""Pieces of cases that can be solved by hand.

The year is one day of four 6-hour steps, and investments are written off in one year without interest. So 1 kW in
one step is 6 kWh, and the annual cost of a size is its capex.
"""

from pytest import approx


def case(demand=None, **sections):
    base = {"discount_rate": 0, "time": {"days": {"day": 1}, "step_hours": 6}}
    if demand:
        base["buildings"] = {"house": {"demand": {carrier: series(kw) for carrier, kw in demand.items()}}}
    return base | sections


def series(values):
    return {"daily": values} if isinstance(values, list) else values


def tariff(carrier, price, **keys):
    return {"carrier": carrier, "price": series(price), **keys}


def grid(price=1, **keys):
    return {"grid": tariff("electricity", price, **keys)}


def gas(price=1, **keys):
    return {"gas": tariff("gas", price, **keys)}


def converter(source, output, efficiency=1, **keys):
    return {"type": "converter", "input": source, "output": output, "efficiency": efficiency, "lifetime": 1, **keys}


def boiler(**keys):
    return converter("gas", "heat", **keys)


def engine(**keys):
    return converter("gas", "electricity", **keys)


def solar(availability, **keys):
    return {"type": "renewable", "output": "electricity", "availability": series(availability), "lifetime": 1, **keys}


def store(carrier="electricity", **keys):
    return {"type": "storage", "carrier": carrier, "lifetime": 1, **keys}


def cost(plan, part=None):
    return approx(float(plan.total_cost if part is None else plan.cost.sel(cost_part=part)), rel=1e-6, abs=1e-6)


def size(plan, technology, node="site"):
    return approx(float(plan.capacity.sel(technology=technology, node=node)), rel=1e-6, abs=1e-6)


def steps(array):
    return approx(array.values.ravel().tolist(), abs=1e-5)
