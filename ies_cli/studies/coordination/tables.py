"""The results of a coordination as tables, and those as one dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.results.points import variable_name
from ies_cli.studies.coordination.bargaining import Bargain, Trial
from ies_cli.studies.coordination.budget import Front
from ies_cli.studies.coordination.operation import District, Run
from ies_cli.studies.coordination.users import Users

BASELINE = "Baseline"
# By the first of these that a column's name holds.
UNITS = {
    "share": "1",
    "reduction": "a share, or $/kWh",
    "kwh": "kWh/yr",
    "emissions": "t/yr",
    "carbon_cap": "t/yr",
    **dict.fromkeys(("primal", "dual"), "kW, or t"),
    "penalty": "$/kWh per kW, or $/t per t",
    "price": "$/kWh, or $/t",
    "nash_product": "$/yr to the power of the parties",
    **dict.fromkeys(("cost", "gain", "bill", "saving", "profit", "sales", "trade", "fallback", "payment"), "$/yr"),
}


@dataclass(frozen=True)
class Scenario:
    """A column of the paper's Table 3."""

    name: str
    reduction: dict[str, float]
    taken: dict[str, np.ndarray]
    run: Run | None


def fronts(found: Mapping[str, Front]) -> pd.DataFrame:
    rows = [
        (area, number + 1, cost, tonnes, number == front.chosen)
        for area, front in found.items()
        for number, (cost, tonnes) in enumerate(front.points)
    ]
    return pd.DataFrame(rows, columns=["area", "point", "total_cost", "emissions", "chosen"])


def residuals(runs: Mapping[str, Run]) -> pd.DataFrame:
    columns = ["run", "round", "iteration", "residual", "quantity", "primal", "dual", "penalty", "price"]
    rows = [{"run": name, **row} for name, run in runs.items() for row in run.coordinator.history]
    return pd.DataFrame(rows, columns=columns)


def run_figures(name: str, run: Run) -> dict[str, Any]:
    own = {key: getattr(run.coordinator, key) for key in ("converged", "iterations", "rounds", "tolerance")}
    return {"run": name, **own, "settled": run.settled, "seconds": round(run.seconds, 2)}


def prices(district: District, users: Users, reduction: Mapping[str, float]) -> dict[str, dict[str, Any]]:
    """Means are over the given demand."""
    figures = {}
    for carrier, market in district.markets.items():
        kw = market.demand.sum(axis=-1)
        own, agreed = (
            float(users.yearly(p * kw) / (users.yearly(kw) or 1))
            for p in (market.own_cost, market.price(reduction[carrier]))
        )
        kind = "rebate" if market.is_rebate else "discount"
        figures[carrier] = {"own_supply": market.source, "own_cost": own, "agreed": agreed, kind: reduction[carrier]}
    return figures


def savings(district: District, users: Users, scenarios: Sequence[Scenario]) -> dict[str, pd.DataFrame]:
    """By user, and for the district as a whole."""
    markets, inputs = district.markets, district.prepared.inputs
    baseline = sum(users.yearly(m.own_cost[..., None] * m.demand) for m in markets.values())
    tonnes = sum(users.yearly(m.own_emissions[..., None] * m.demand).sum() for m in markets.values()) / 1000
    kwh = {f"kwh.{c}": users.yearly(m.demand).sum() for c, m in markets.items()}
    bills = {BASELINE: baseline}
    rows = [{"scenario": BASELINE, "supply_cost": np.sum(baseline), "emissions": tonnes, **kwh}]
    for each in scenarios:
        paid = (markets[c].price(each.reduction[c])[..., None] * kw for c, kw in each.taken.items())
        bills[each.name] = sum(map(users.yearly, paid))
        figures = {"supply_cost": each.run.cost, "emissions": each.run.tonnes} if each.run else {}
        rows.append(
            {"scenario": each.name, **figures, **{f"kwh.{c}": users.yearly(kw).sum() for c, kw in each.taken.items()}}
        )
    whole, total = pd.DataFrame(rows), np.array([np.sum(each) for each in bills.values()])
    whole.insert(1, "users_bill", total)
    whole.insert(2, "saving_share", 1 - total / (total[0] or np.nan))
    whole.insert(4, "suppliers_profit", total - whole.supply_cost)
    who = {"user": users.names, "area": [district.owner[node] for node in inputs.building_node.values]}
    parts = [
        pd.DataFrame({"scenario": name, **who, "bill": bill, "saving": baseline - bill}) for name, bill in bills.items()
    ]
    by_user = pd.concat(parts, ignore_index=True)
    by_user["saving_share"] = by_user.saving / np.tile(np.where(baseline, baseline, np.nan), len(bills))
    return {"scenarios": whole, "savings": by_user}


def trades(bargain: Bargain, trial: Trial) -> pd.DataFrame:
    reduction, yearly = bargain.reduction(trial.point), bargain.users.yearly
    rows = []
    for each in bargain.district.sent(trial.run):
        if (sent := float(yearly(each.sent))) > 1e-3:
            money = bargain.payment(each, reduction), float(yearly(each.sent * each.marginal_price)) / sent
            rows.append(
                (each.link, each.carrier, each.sender, each.receiver, sent, float(yearly(each.received)), *money)
            )
    columns = ["link", "carrier", "sender", "receiver", "sent_kwh", "received_kwh", "payment", "marginal_price"]
    return pd.DataFrame(rows, columns=columns)


def profits(bargain: Bargain, trial: Trial) -> pd.DataFrame:
    """The aggregator's profit is what the users pay less than they would for the same energy on their own."""
    district, reduction = bargain.district, bargain.reduction(trial.point)
    costs = np.array([agent.cost for agent in trial.run.agents.values()])
    traded = bargain.trade_balance(list(district.sent(trial.run)), reduction)
    profit = trial.gains[:-1] + bargain.fallback
    columns = {"sales": profit + costs - traded, "trade": traded, "cost": costs, "profit": profit}
    suppliers = pd.DataFrame(
        {"party": list(district.areas), "role": "supplier", **columns, "fallback": bargain.fallback}
    )
    aggregator = {"party": "users' aggregator", "role": "aggregator", "profit": trial.gains[-1], "fallback": 0.0}
    return pd.concat([suppliers, pd.DataFrame([aggregator])], ignore_index=True).assign(gain=trial.gains)


def as_dataset(tables: Mapping[str, pd.DataFrame], currency: str | None) -> xr.Dataset:
    """A dimension for each table, and a variable TABLE_COLUMN for each column."""
    variables = {}
    for table, frame in tables.items():
        for column, values in frame.items():
            kind = str(column).partition(".")[0]
            units = next((units for word, units in UNITS.items() if word in kind), "1")
            attributes = {"units": units.replace("$", currency or "currency"), "column": column}
            variables[variable_name(f"{table}_{column}")] = (table, np.array(values.tolist()), attributes)
    return xr.Dataset(variables)
