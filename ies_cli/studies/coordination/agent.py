"""One area's side of the coordination: the ordinary model for its nodes, made from its own inputs and nothing else."""

from dataclasses import replace

import numpy as np
import xarray as xr
from scipy import sparse

from ies_cli.errors import TimeLimitError
from ies_cli.execution.tasks import Kept
from ies_cli.inputs.arrays import TIME
from ies_cli.model.build import Model
from ies_cli.model.design import design_on
from ies_cli.model.ledger import ABSENT
from ies_cli.results.plan import tidied
from ies_cli.solve.bounds.implied import relaxation
from ies_cli.solve.problem import Infeasible, Problem, rows_of
from ies_cli.solve.quadratic import Quadratic
from ies_cli.studies.coordination.admm import Terms
from ies_cli.studies.runner import Runner

# What an interior point leaves of a flow that is really 0, in kW.
TRACE = 1e-3


class Agent:
    def __init__(
        self, inputs: xr.Dataset, design: xr.Dataset, links: list[str], cap: float, runner: Runner, gap: float
    ) -> None:
        """Its quantities are the flows into these links, by link, way and step; and then its emissions."""
        self.model, self.runner, self.gap, self.cap = Model(inputs), runner, gap, cap
        fixed = design_on(inputs, design)
        self.problem = self.model.problem(float(inputs.carbon_tax), fixed=fixed)
        self.design = self.model.by_column(fixed, 0.0)
        self.fixed_cost = self.problem.value(self.design)
        self.flows = np.empty(0, int)
        if links:
            sent = self.model.variables["link_sent"].labels.isel(link=inputs.indexes["link"].get_indexer(links))
            self.flows = (labels := sent.transpose("link", "way", *TIME).values)[labels != ABSENT]
        self.x = self.proposed = self.duals = np.empty(0)
        self.relaxed_cost = 0.0
        self.release()

    def release(self) -> None:
        self.held, self.closed = self.problem, np.zeros(len(self.problem.exclusive), bool)
        self._prepare(self.problem)

    def _prepare(self, problem: Problem) -> None:
        offset = self.model.emissions_offset
        counted = problem.with_columns(1, lower=-np.inf, upper=self.cap)
        counted = counted.with_rows(sparse.csr_array(np.append(self.model.emissions, -1)[None]), -offset, -offset)
        self.quadratic = Kept(Quadratic, counted, np.append(self.flows, problem.size))

    @property
    def tonnes(self) -> float:
        return self.model.tonnes(self.x)

    @property
    def cost(self) -> float:
        return self.problem.value(self.x)

    def running_cost(self, carbon_price: float) -> float:
        return float((self.problem.cost + carbon_price * self.model.emissions) @ (self.x - self.design))

    def propose(self, terms: Terms) -> np.ndarray:
        targets = terms.aims - terms.prices / terms.penalties
        x, self.duals = self.runner.executor.call(Quadratic.solve, self.quadratic, terms.penalties, targets)
        self.proposed, quantities = x[:-1], np.append(x[self.flows], x[-1])
        if self.held is self.problem:
            self.relaxed_cost = self.problem.value(self.proposed) + terms.prices @ (quantities - terms.aims)
        return quantities

    def revise(self, terms: Terms) -> bool:
        """Carbon has a price here and no limit, so that each day can be searched by itself."""
        problem = self.problem
        clashing = self.proposed[problem.exclusive].min(axis=1) > TRACE
        if not (problem.open_integers.any() or self.closed.any() or clashing.any()):
            return False
        cost = problem.cost - self.duals[-1] * self.model.emissions
        free, held = (self._elastic(replace(each, cost=cost), terms) for each in (problem, self.held))
        as_held = self._solve(relaxation(held))
        best = self._solve(free, as_held)
        # States are revised if others would gain, or if the relaxation gains by breaking a rule.
        if (
            abs(free.cost @ (best - as_held)) <= self.gap / 4 * abs(free.value(best))
            and not self.held.open_integers.any()
        ):
            return False
        # Of two flows that must not run together, and did in a proposal, the one that rests is held at 0.
        self.closed = self.closed | (clashing & problem.clashes(as_held))
        self._hold(best)
        try:
            if self.model.tonnes(best[: problem.size]) > self.cap:
                self._solve(self._within(self.held, self.cap))
        except Infeasible:
            self._hold(self._solve(self._within(free, self.cap)))
        return True

    def _hold(self, x: np.ndarray) -> None:
        pairs, fixed = self.problem.exclusive[self.closed], self.problem.open_integers
        fixed[pairs[np.arange(len(pairs)), x[pairs].argmin(axis=1)]] = True
        self.held = self.problem.with_fixed(fixed, np.where(self.problem.integer, x[: len(fixed)].round(), 0)[fixed])
        self._prepare(self.held)

    def _within(self, problem: Problem, tonnes: float, excess: int | None = None) -> Problem:
        row = np.append(self.model.emissions, np.zeros(problem.size - self.problem.size))
        if excess is not None:
            row[excess] = -1
        return problem.with_rows(sparse.csr_array(row[None]), -np.inf, tonnes - self.model.emissions_offset)

    def commit(self, terms: Terms, any_states: bool) -> np.ndarray:
        allowance = min(terms.aims[-1], self.cap)
        elastic = self._elastic(self.problem if any_states else self.held, terms)
        # emissions <= allowance + excess
        elastic = elastic.with_columns(1, cost=terms.penalties[-1], upper=self.cap - allowance)
        elastic = self._within(elastic, allowance, excess=elastic.size - 1)
        self.x = tidied(self.model, self.problem, self._solve(elastic)[: self.problem.size])
        if any_states:
            self.closed = self.closed | (self.proposed[self.problem.exclusive].min(axis=1) > TRACE)
            self._hold(self.x)
        return np.append(self.x[self.flows], self.tonnes)

    def _elastic(self, problem: Problem, terms: Terms) -> Problem:
        """flow = aim + more - less"""
        count, blocks = len(self.flows), problem.block[self.flows]
        more, prices, penalties = problem.size + np.arange(count), terms.prices[:-1], terms.penalties[:-1]
        problem = replace(problem, offset=problem.offset - self.fixed_cost)
        problem = problem.with_columns(count, cost=penalties + prices, block=blocks)
        problem = problem.with_columns(count, cost=penalties - prices, block=blocks)
        rows = rows_of(problem.size, (1, self.flows), (-1, more), (1, more + count))
        return problem.with_rows(rows, terms.aims[:-1], terms.aims[:-1])

    def _solve(self, problem: Problem, start: np.ndarray | None = None) -> np.ndarray:
        """Each time with a new solver, so that the answer does not depend on the worker."""
        on_off = self.problem.open_integers.any()
        gap = self.gap if problem.open_integers.any() else self.gap / (4 if on_off else 100)
        outcome = self.runner.new_solver().solve(problem, gap, self.runner.options.time_limit, start).whole()
        if outcome.x is None:
            raise TimeLimitError("an area found no schedule in time; raise --time-limit")
        return outcome.x

    def marginal_costs(self) -> xr.DataArray:
        """Money a year for a kW more of demand in one step, at its own nodes."""
        rows, inputs = self.model.rows["balance"], self.model.inputs
        duals = rows.copy(data=np.append(self.duals, 0)[rows.values]).assign_coords(node=inputs.node)
        return (duals / inputs.distribution_efficiency).isel(node=inputs.node_is_own.values)
