"""The whole chain: fronts, a carbon budget, coordinated operation, and a price."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.carriers import ELECTRICITY
from ies_cli.errors import InfeasibleError, TimeLimitError
from ies_cli.execution.checkpoint import digest_of
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.plan import tidied
from ies_cli.results.summary import as_json, heading, run_record, with_record
from ies_cli.results.tables import capacity_table, dispatch_table
from ies_cli.studies.coordination import shapley, tables
from ies_cli.studies.coordination.areas import checked_areas, joined_design
from ies_cli.studies.coordination.bargaining import Bargain
from ies_cli.studies.coordination.budget import plan_alone, share_out
from ies_cli.studies.coordination.central import OWN_LIMITS, Central
from ies_cli.studies.coordination.operation import Convergence, District, Run
from ies_cli.studies.coordination.users import Users
from ies_cli.studies.pareto.settings import check_front
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner
from ies_cli.studies.year.auto import on_typical_days

TABLES = ("fronts", "areas", "residuals", "trades", "profits", "savings", "scenarios", "fairness")
TABLES_OF_THE_PLAN = {"capacity": capacity_table, "dispatch": dispatch_table}
CSV_FILES = {name: f"coordination-{name}.csv" for name in (*TABLES, *TABLES_OF_THE_PLAN)}
FILES = ("coordination.nc", "coordination.json", "coordination-plan.nc", *CSV_FILES.values())


def coordination_study(
    runner: Runner, prepared: Prepared, points: int, compromise: str, convergence: Convergence, with_shapley: bool
) -> StudyResult:
    runner.start(prepared.checked, prepared.year, FILES, "coordinate")
    check_front(points, "--points", compromise)
    prepared = on_typical_days(prepared)
    areas, users = checked_areas(prepared), Users(prepared)
    # Whatever is wrong with the users' keys should not wait for the fronts.
    users.markets(xr.Dataset())
    fronts = plan_alone(prepared, areas, runner, points, compromise)
    plans = {area: front.plan for area, front in fronts.items()}
    markets = users.markets(joined_design(prepared.inputs, list(plans.values())))
    budget, shares = share_out(users, areas, fronts, markets)
    caps = shares.carbon_cap.to_dict()
    district = District(prepared, areas, plans, markets, budget, caps, runner, convergence)
    chain = _Chain(district, users, runner.progress.step, notes=list(users.notes))
    chain.tables |= {"fronts": tables.fronts(fronts), "areas": shares.reset_index()}
    plan = chain.run(with_shapley)

    chain.tables["residuals"] = tables.residuals(chain.runs)
    converged = all(run.coordinator.converged and run.settled for run in chain.runs.values())
    summary = {
        **heading(prepared),
        "status": "no_schedule" if plan is None else "converged" if converged else "not_converged",
        "compromise": compromise,
        "carbon_budget": budget,
        **chain.figures,
        "runs": [tables.run_figures(name, run) for name, run in chain.runs.items()],
        "notes": chain.notes,
    }
    gap = chain.gap if plan is not None else district.gap
    dataset = runner.described(tables.as_dataset(chain.tables, summary["currency"]), prepared, gap)
    dataset.attrs["coordination"] = as_json(summary)
    summary |= run_record(dataset)
    failure = None
    if plan is None:
        failure = TimeLimitError("the areas found no common schedule; see their residuals, or raise --max-iterations")
    else:
        plan = with_record(plan, prepared, summary["solve"])
        chain.tables |= {name: table(plan) for name, table in TABLES_OF_THE_PLAN.items()}
    files = dict(zip(FILES, (dataset, summary, plan, *map(chain.tables.get, CSV_FILES)), strict=True))
    return StudyResult(dataset, files, summary, chain.notes, failure)


@dataclass
class _Chain:
    district: District
    users: Users
    on_step: Callable[[str], None]
    runs: dict[str, Run] = field(default_factory=dict)
    by_demand: dict[str, Run] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    obstacles: set[str] = field(default_factory=set)
    gap: float = 0

    def operate(self, taken: dict[str, np.ndarray], name: str) -> Run:
        if (key := digest_of(taken)) not in self.by_demand:
            inputs = self.district.with_demand(taken)
            run = self.district.operate(inputs, lambda text: self.on_step(f"{name}: {text}"))
            self.runs[name] = self.by_demand[key] = run
            if not (run.settled and run.coordinator.converged):
                outcome = (
                    "their schedule balances, but may be far from the best" if run.settled else "no schedule was found"
                )
                self.notes.append(
                    f"{name}: the areas did not converge in {run.coordinator.iterations} iterations, and {outcome}"
                )
        return self.by_demand[key]

    def offer(self, taken: dict[str, np.ndarray], name: str) -> Run | None:
        """None where the demand cannot be served."""
        is_new = digest_of(taken) not in self.by_demand
        if is_new and (obstacle := Central(self.district, self.district.with_demand(taken)).obstacle()):
            self.obstacles.add(obstacle)
            return None
        return run if (run := self.operate(taken, name)).settled else None

    def _check_limits(self, inputs: xr.Dataset) -> None:
        """Limits that nobody asked for give way to what each area planned."""
        district, areas = self.district, self.tables["areas"]
        central, case = Central(district, inputs), district.prepared.checked.case
        if (obstacle := central.obstacle()) == OWN_LIMITS and case.carbon_cap is None and not case.coordination.shares:
            short = areas.area[areas.carbon_cap < areas.planned_emissions]
            areas["carbon_cap"] = areas.carbon_cap.clip(lower=areas.planned_emissions * case.coordination.uplift)
            district.caps = areas.set_index("area").carbon_cap.to_dict()
            self.notes.append(
                f"the carbon share of {', '.join(short)} is out of reach, so each area may emit what it planned"
            )
            obstacle = (central := Central(district, inputs)).obstacle()
        if obstacle:
            central.refuse(obstacle)
        for area in areas.area[areas.carbon_cap == 0] if district.budget > 0 else ():
            self.notes.append(
                f"{area} has no share of the carbon budget, and cannot emit; coordination.shares gives it one"
            )

    def run(self, with_shapley: bool) -> xr.Dataset | None:
        district, markets = self.district, self.district.markets
        bargain = Bargain(district, self.users, self.offer)
        self._check_limits(district.with_demand(bargain.taken(bargain.start)))
        if not (first := self.operate(bargain.taken(bargain.start), "DR-C")).settled:
            return None
        agreed = bargain.search(first)
        if agreed is None:
            self.notes.append(_why_no_price(bargain))
        if self.obstacles:
            self.notes.append(
                f"some prices bring more demand than {' or '.join(sorted(self.obstacles))} allows, and are passed over"
            )
        final = agreed or bargain.trials[0]
        reduction = bargain.reduction(final.point)

        scenarios = []
        for name, point in {"DR": bargain.start, **({"TA": agreed.point} if agreed else {})}.items():
            for curtailing in (False, True):
                label, lower = name + "-C" * curtailing, bargain.reduction(point)
                taken = {c: market.taken(lower[c], curtailing or c != ELECTRICITY) for c, market in markets.items()}
                scenarios.append(tables.Scenario(label, lower, taken, self.offer(taken, label)))
        self.notes += [
            f"{each.name} has no cost of supply, as its demand cannot be served" for each in scenarios if not each.run
        ]
        self.tables |= tables.savings(district, self.users, scenarios)
        self.tables["trades"] = tables.trades(bargain, final)
        self.tables["profits"] = tables.profits(bargain, final)
        self.tables["fairness"] = bargain.table()
        self.tables["areas"]["emissions"] = [agent.tonnes for agent in final.run.agents.values()]
        self.figures |= {"agreement": agreed is not None, "prices": tables.prices(district, self.users, reduction)}
        plan = self._audited(final.run)
        if with_shapley:
            self._add_shapley(final.run, bargain.trade_balance(list(district.sent(final.run)), reduction))
        return plan

    def _audited(self, run: Run) -> xr.Dataset:
        self.on_step("the central optimum, for comparison")
        central = Central(self.district, run.inputs)
        planner, instance = central.planner, central.instance
        x = tidied(planner.model, instance.problem, central.assembled(run))
        best = central.best(instance, x)
        plan = planner.plan(instance, replace(best, x=x, proven=True))
        assert best.x is not None
        unlimited = central.best(central.unlimited, best.x)
        assert unlimited.x is not None
        cost, self.gap = float(plan.total_cost), planner.gap
        distance = max(cost - best.cost, 0) / (abs(best.cost) or 1)
        if run.coordinator.converged and distance > max(self.gap, 2 * run.coordinator.tolerance):
            self.notes.append(
                f"the areas' schedule costs {distance:.1%} more than a single owner's, "
                "since they did not find the on/off states or directions that fit best together"
            )
        # The multiplier of a budget that is met at no cost may be anything.
        budget_binds = unlimited.cost < best.cost - 1e-6 * abs(cost)
        self.figures |= {
            "total_cost": cost,
            "emissions": float(plan.emissions),
            "central_cost": min(best.cost, cost),
            "distance": distance,
            "bound": float(plan.bound),
            "gap": float(plan.gap),
            "carbon_price": float(run.coordinator.state.prices[-1]) if budget_binds else 0.0,
            "without_budget": {"total_cost": unlimited.cost, "emissions": planner.model.tonnes(unlimited.x)},
        }
        return plan

    def _add_shapley(self, run: Run, trade_balance: np.ndarray) -> None:
        areas, price = list(self.district.areas), self.figures["carbon_price"]
        if len(areas) > shapley.MOST_AREAS:
            self.notes.append(
                f"Shapley shares need every coalition solved, and are left out above {shapley.MOST_AREAS} areas"
            )
            return
        try:
            costs, error = shapley.running_costs(self.district, run, price)
        except InfeasibleError:
            self.notes.append("there are no Shapley shares, since an area could not serve its users' response alone")
            return
        alone = np.array([costs[area,] for area in areas])
        gains = alone - list(shapley.shapley_values(areas, costs).values())
        together = [agent.running_cost(price) for agent in run.agents.values()] - trade_balance
        self.tables["areas"] = self.tables["areas"].assign(
            running_cost_alone=alone,
            shapley_gain=gains,
            shapley_share=gains / gains.sum() if gains.sum() > 1e-9 * np.abs(alone).sum() else np.nan,
            traded_gain=alone - together,
        )
        self.figures |= {"cooperation_gain": float(gains.sum()), "shapley_error": error}


def _why_no_price(bargain: Bargain) -> str:
    start, closest = "no price leaves every party better off", bargain.closest
    if not (losers := bargain.losers(closest)):
        return f"{start}: " + (
            "no lower one can be served" if bargain.unserved else "the case allows some user no lower one"
        )
    area, gain = min(losers.items(), key=lambda pair: pair[1])
    outcome = f"falls {-gain:,.0f} a year short" if gain < -0.5 else "gains nothing"
    other = "marginal" if bargain.terms.trades_at == "agreed" else "agreed"
    trades = any(each.sent.max() > 1e-3 for each in bargain.district.sent(closest.run))
    return (
        f"{start}: at the best of them, {area} {outcome}"
        + f"; coordination.trades_at: {other} shares the gains otherwise" * trades
    )
