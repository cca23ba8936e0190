"""Shadow prices: the duals of a plan's LP, with its integers and one-way choices fixed and its sizes free."""

import threading
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import Any

import numpy as np
import xarray as xr

from ies_cli.components import registry
from ies_cli.execution.executor import usable_cores
from ies_cli.inputs.arrays import TIME, hours_a_year
from ies_cli.model.build import Model
from ies_cli.model.ledger import ABSENT
from ies_cli.model.spreading import spread
from ies_cli.solve.benders.duals import duals_from_blocks
from ies_cli.solve.benders.iteration import Stalled
from ies_cli.solve.direct import LARGE_LP
from ies_cli.solve.highs import Highs
from ies_cli.solve.problem import TOLERANCE, Problem, rows_of
from ies_cli.solve.search import best_method
from ies_cli.solve.threads import in_background, solver_pool
from ies_cli.solve.ties import one_way_limited, run_one_way
from ies_cli.solve.watch import Watch
from ies_cli.studies.planner import Planner

# Up to here the LP takes a few tenths of a second.
QUICK_COLUMNS = 10_000
# Where nothing flows, a dual may be anything up to the cost of the first kWh. So many kW more pick that end.
NUDGE = 1e-4
# Where no more can be had, the nudge is waived at this many times the largest cost. A dual of that order is no price.
WAIVER = 1e5


def shadow_prices(planner: Planner, plan: xr.Dataset) -> tuple[xr.DataArray, float | None, dict[str, Any]]:
    """Per kWh by step, node and carrier, with NaN where there is none; per tonne of any cap; and any others."""
    model, x = planner.model, planner.last_run
    assert x is not None
    problem = _without_cuts(model, model.without_aids(planner.instance().problem))
    balance = model.rows.get("balance", xr.DataArray(ABSENT))
    flows = _flows_at_all(plan)
    hours = (hours_a_year(plan) * xr.ones_like(plan.hour) * flows).transpose(*TIME, "node", "carrier")
    sizes = {str(dim): size for dim, size in hours.sizes.items()}
    rows = spread(balance, sizes)
    priced = (rows != ABSENT) & (hours.values > 0)
    prices, per_tonne = np.full(hours.shape, np.nan), 0.0
    more: dict[str, Any] = {}
    if problem.size:
        waiver = WAIVER * max(np.abs(problem.cost[~problem.integer]).max(initial=0), 1)
        duals = _in_background(_nudged(problem, rows[priced], waiver), x, planner.time_limit, bool(plan.in_order))
        duals[np.abs(duals) > waiver / 100] = np.nan
        value = duals[rows]
        for name in model.rules_of_kind("demand"):
            # More demand also allows more to be left unserved.
            value += np.append(duals, 0)[spread(model.rows[name], sizes)]
        prices[priced] = value[priced] / hours.values[priced]
        per_tonne = 0 - float(duals[len(problem.row_lower) - 1])

        def if_eased(limits: np.ndarray) -> np.ndarray:
            return _in_background(_eased(problem, limits, x), x, planner.time_limit, bool(plan.in_order))

        for own_prices in registry.hooks("model.shadow_prices", plan):
            more |= own_prices(plan, model, if_eased)
    found = hours.copy(data=prices + 0.0)
    for pass_on in registry.hooks("results.prices_beyond", plan):
        pass_on(plan, found)
    return found, per_tonne if np.isfinite(plan.carbon_cap) else None, more


def _flows_at_all(plan: xr.Dataset) -> xr.DataArray:
    """By node and carrier."""
    flowing = abs(plan.flow).max(TIME).values > TOLERANCE
    at_node, of_carrier = plan.channel_node == plan.node, plan.channel_carrier == plan.carrier
    return (at_node & of_carrier).isel(channel=flowing).any("channel")


def _without_cuts(model: Model, problem: Problem) -> Problem:
    """They cut off no plan, but repeat the demand and so would take a part of its dual."""
    upper = problem.row_upper.copy()
    upper[model.first_cut : len(model.base.row_upper)] = upper[model.row_numbers(model.rules_of_kind("cut"))] = np.inf
    return replace(problem, row_upper=upper)


def _nudged(problem: Problem, rows: np.ndarray, waiver: float) -> Problem:
    nudge = np.bincount(rows, minlength=len(problem.row_lower)) * NUDGE
    problem = replace(problem, row_lower=problem.row_lower + nudge, row_upper=problem.row_upper + nudge)
    # Each waiver goes with the block of its row, which the row's last column is in.
    block = problem.block[problem.matrix.indices[problem.matrix.indptr[rows + 1] - 1]]
    return problem.with_columns(rows_of(len(nudge), (1, rows)).T, cost=waiver, upper=2 * NUDGE, block=block)


def _eased(problem: Problem, rows: np.ndarray, x: np.ndarray) -> Problem:
    """At a corner a limit has one dual for less room and one for more. A little more room picks that."""
    entries, room = abs(problem.matrix[rows]), np.zeros(len(problem.row_lower))
    room[rows] = 1e-7 * (entries @ np.abs(x)) + NUDGE * entries.max(axis=1).toarray().ravel()
    return replace(problem, row_lower=problem.row_lower - room, row_upper=problem.row_upper + room)


def _in_background(problem: Problem, x: np.ndarray, time_limit: float | None, is_a_year: bool) -> np.ndarray:
    stop = threading.Event()
    duals = in_background(lambda: _duals(problem, np.pad(x, (0, problem.size - len(x))), time_limit, stop, is_a_year))
    try:
        while not duals.done():
            wait([duals], timeout=0.1)
    finally:
        stop.set()
    return duals.result()


def _duals(
    problem: Problem, x: np.ndarray, time_limit: float | None, stop: threading.Event, is_a_year: bool
) -> np.ndarray:
    held = problem.with_fixed(problem.integer, x[problem.integer])
    if is_a_year and best_method(held) == "decompose":
        with solver_pool(usable_cores()) as pool, suppress(Stalled):
            return duals_from_blocks(held, x, Watch(deadline=monotonic() + (time_limit or np.inf), stop=stop), pool)
    linear = one_way_limited(held, x)
    highs = Highs(linear, time_limit=float(time_limit or np.inf))
    if problem.size > LARGE_LP:
        highs.api.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(stop.is_set()))
    return run_one_way(highs, problem, x)[2]
