"""A plan's business case, shadow prices, life-cycle cost and LCOE. None of it can make a run fail."""

import xarray as xr

from ies_cli.errors import reason_for
from ies_cli.inputs.prepare import DEFAULT_TYPICAL_DAYS
from ies_cli.results.economics.business_case import INTERRUPTED, Side, with_business_case, without_business_case
from ies_cli.results.economics.levelised import with_levelised_costs
from ies_cli.results.economics.life_cycle import with_life_cycle_cost
from ies_cli.results.economics.shadow_prices import with_prices, without_prices
from ies_cli.results.pathway import business_case as of_a_pathway
from ies_cli.results.summary import with_warning
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import Infeasible, Unbounded
from ies_cli.solve.watch import Stopped
from ies_cli.studies.business.baseline import Baselines, why_no_baseline
from ies_cli.studies.pathway.baseline import as_planned, as_usual
from ies_cli.studies.planner import Planner
from ies_cli.studies.run.shadow_prices import QUICK_COLUMNS, shadow_prices


def with_economics(planner: Planner, plan: xr.Dataset, economics: bool, prices: bool | None) -> xr.Dataset:
    """`plan` is the planner's last run. With `prices` None, they go with the economics where the model is small."""
    runner = planner.runner
    # Its subproblems take more memory than all that follows.
    planner.solver.forget()
    if economics:
        plan = without_business_case(plan, INTERRUPTED)
    if economics and prices is None and not planner.prepared.periods:
        prepared = planner.prepared
        # Under `auto`, a case that would have had them on typical days has them on the year.
        days = len(prepared.days.names) / (DEFAULT_TYPICAL_DAYS + 2) if prepared.is_auto else 1
        prices = planner.model.base.size <= QUICK_COLUMNS * max(days, 1)
        plan = without_prices(plan, "they take long for a model of this size; ask for them with --prices")
    if prices:
        plan = without_prices(plan, INTERRUPTED)
    with runner.interruptible():
        if economics and not runner.interrupted:
            runner.progress.step("business as usual")
            plan = _with_business_case(planner, plan)
        if prices and not runner.interrupted:
            runner.progress.step("marginal prices")
            plan = _with_prices(planner, plan)
    if planner.prepared.periods:
        return plan
    try:
        return with_levelised_costs(with_life_cycle_cost(plan, planner.prepared.checked.case)) if economics else plan
    except Exception as error:
        return with_warning(plan, f"there are no life-cycle or levelised costs: {reason_for(error)}")


def _with_business_case(planner: Planner, plan: xr.Dataset) -> xr.Dataset:
    case = planner.prepared.checked.case
    try:
        if planner.prepared.periods:
            usual = as_usual(planner.prepared, planner.runner, plan.carbon_tax.values.tolist())
            return of_a_pathway.with_business_case(plan, as_planned(planner.prepared, plan), *usual)
        baseline = Baselines(planner.prepared, planner.runner).at()
        return with_business_case(Side(plan, case), baseline.side, baseline.notes)
    except Exception as error:
        return without_business_case(plan, why_no_baseline(error))


def _with_prices(planner: Planner, plan: xr.Dataset) -> xr.Dataset:
    try:
        return with_prices(plan, *shadow_prices(planner, plan))
    except Stopped:
        return without_prices(plan, f"they were not found in {planner.time_limit:g} s; raise --time-limit")
    except (Infeasible, Unbounded, NoVerdict):
        return without_prices(plan, "their LP could not be solved; look for numbers of very different size in the case")
    except Exception as error:
        return without_prices(plan, reason_for(error))
