"""Each area's own front and the point that it builds, and the carbon budget that follows."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.errors import InfeasibleError, TimeLimitError, UnboundedError
from ies_cli.inputs.prepare import Prepared
from ies_cli.studies.coordination.areas import alone
from ies_cli.studies.coordination.users import Market, Users
from ies_cli.studies.pareto.exact import ExactFront
from ies_cli.studies.pareto.front import compromises
from ies_cli.studies.planner import Planner
from ies_cli.studies.runner import Runner


@dataclass(frozen=True)
class Front:
    plans: list[xr.Dataset]
    """From the cheapest to the cleanest."""
    chosen: int

    @property
    def points(self) -> np.ndarray:
        return np.array([[plan.total_cost, plan.emissions] for plan in self.plans], float)

    @property
    def plan(self) -> xr.Dataset:
        return self.plans[self.chosen]


def plan_alone(
    prepared: Prepared, areas: dict[str, list[str]], runner: Runner, points: int, rule: str
) -> dict[str, Front]:
    def front_of(area: str) -> Front:
        exact = ExactFront(Planner(alone(prepared, areas[area]), runner))
        try:
            exact.search(points, lambda done, total: runner.progress.step(f"{area} plans alone, {done + 1} of {total}"))
        except (InfeasibleError, UnboundedError, TimeLimitError) as error:
            hint = "\n  each area must be able to supply itself; join it with another under coordination.areas"
            raise type(error)(f"{area}, planning alone: {error}" + hint * isinstance(error, InfeasibleError)) from None
        front = Front(exact.audited(), 0)
        return replace(front, chosen=compromises(front.points)[rule])

    fronts = dict(zip(areas, runner.executor.map(front_of, list(areas)), strict=True))
    return _within(fronts, float(prepared.inputs.carbon_cap))


def _within(fronts: dict[str, Front], cap: float) -> dict[str, Front]:
    """While the points together pass the cap, the area whose next tonne is cheapest takes its next point."""

    def next_tonne(area: str) -> float:
        dearer, cleaner = np.diff(fronts[area].points, axis=0)[fronts[area].chosen]
        return dearer / -cleaner

    while sum(float(front.plan.emissions) for front in fronts.values()) > cap:
        if not (able := [area for area, front in fronts.items() if front.chosen + 1 < len(front.plans)]):
            break
        area = min(able, key=next_tonne)
        fronts[area] = replace(fronts[area], chosen=fronts[area].chosen + 1)
    return fronts


def share_out(
    users: Users, areas: dict[str, list[str]], fronts: dict[str, Front], markets: dict[str, Market]
) -> tuple[float, pd.DataFrame]:
    """The budget, and a row for each area (Bai et al., Eq. 22).

    A kWh of supply counts for the carbon that users would emit for it on their own, so heat counts less than power.
    """
    inputs, terms = users.prepared.inputs, users.prepared.checked.case.coordination
    kwh = sum(users.yearly(market.demand) for market in markets.values())
    displaced = sum(users.yearly(m.demand * m.own_emissions.clip(min=0)[..., None]) for m in markets.values())
    in_area = np.array([np.isin(inputs.building_node, nodes) for nodes in areas.values()])
    table = pd.DataFrame({"supply_kwh": in_area @ kwh}, pd.Index(list(areas), name="area"))
    table["abatement_cost"] = [front.points[front.chosen, 0] - front.points[0, 0] for front in fronts.values()]
    table["planned_emissions"] = [float(front.plan.emissions) for front in fronts.values()]
    supply = in_area @ (displaced if np.any(displaced) else kwh)
    shares = supply / supply.sum()
    if (abatement := table.abatement_cost.values).sum() > 0:
        shares = terms.supply_weight * shares + (1 - terms.supply_weight) * abatement / abatement.sum()
    if terms.shares:
        shares = np.array([terms.shares[area] for area in areas]) / sum(terms.shares.values())
    cap = float(inputs.carbon_cap)
    budget = cap if cap < inf else float(table.planned_emissions.sum()) + _embodied_in_borders(inputs, fronts)
    # A budget below zero is a duty, which the uplift must ease too.
    caps = shares * (budget + (terms.uplift - 1) * abs(budget))
    return budget, table.assign(carbon_share=shares, carbon_cap=caps)


def _embodied_in_borders(inputs: xr.Dataset, fronts: dict[str, Front]) -> float:
    if "asset" not in inputs.dims:
        return 0
    planned = [name for front in fronts.values() for name in front.plan.indexes.get("asset", ())]
    tonnes = inputs.asset_annual_embodied * (inputs.asset_min - inputs.asset_existing) / 1000
    return float(tonnes.drop_sel(asset=planned).sum())
