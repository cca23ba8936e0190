"""The district run by its areas together for one demand."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from time import monotonic

import numpy as np
import xarray as xr

from ies_cli.errors import check_option
from ies_cli.inputs.arrays import TIME, hours_a_year, time_sizes
from ies_cli.inputs.prepare import Prepared
from ies_cli.options import DEFAULT_GAP
from ies_cli.solve.problem import Infeasible
from ies_cli.studies.coordination.admm import CARBON, Border, Coordinator, State
from ies_cli.studies.coordination.agent import Agent
from ies_cli.studies.coordination.areas import joined_design, with_border
from ies_cli.studies.coordination.users import Market, aggregated, with_totals
from ies_cli.studies.runner import Runner

TOLERANCE, TOLERANCE_WITH_ON_OFF = 5e-4, 2e-3


@dataclass(frozen=True)
class Convergence:
    tolerance: float | None = None
    max_iterations: int = 500

    def __post_init__(self) -> None:
        check_option(
            "--tolerance", self.tolerance, self.tolerance is None or 0 < self.tolerance < 1, "above 0 and below 1"
        )
        check_option("--max-iterations", self.max_iterations, self.max_iterations >= 1, "at least 1")


@dataclass(frozen=True)
class Run:
    inputs: xr.Dataset
    """The district's, with the demand that was served."""
    agents: dict[str, Agent]
    coordinator: Coordinator
    settled: bool
    seconds: float = 0

    @property
    def cost(self) -> float:
        return sum(agent.cost for agent in self.agents.values())

    @property
    def tonnes(self) -> float:
        return sum(agent.tonnes for agent in self.agents.values())


@dataclass(frozen=True)
class Transfer:
    """What goes one way through a link between areas, by scenario, day and step."""

    link: str
    carrier: str
    sender: str
    receiver: str
    sent: np.ndarray
    received: np.ndarray
    marginal_price: np.ndarray
    """Per kWh sent."""


class District:
    def __init__(
        self,
        prepared: Prepared,
        areas: dict[str, list[str]],
        plans: dict[str, xr.Dataset],
        markets: dict[str, Market],
        budget: float,
        caps: dict[str, float],
        runner: Runner,
        convergence: Convergence,
    ) -> None:
        self.prepared, self.areas, self.plans, self.markets = prepared, areas, plans, markets
        self.budget, self.caps, self.runner, self.convergence = budget, caps, runner, convergence
        self.own_inputs = {area: with_border(prepared, nodes) for area, nodes in areas.items()}
        self.design = joined_design(prepared.inputs, list(plans.values()))
        case = prepared.checked.case
        self.owner, links = case.coordination.owners(case.nodes), sorted(case.links.items())
        ends = {name: [self.owner[node] for node in link.between] for name, link in links}
        self.links = {name: pair for name, pair in ends.items() if pair[0] != pair[1]}
        self.ways = [(name, way) for name in self.links for way in range(1 + (case.links[name].direction != "forward"))]
        self.state: State | None = None
        asked = case.solver.gap if runner.options.gap is None else runner.options.gap
        self.gap = DEFAULT_GAP if asked is None else asked

    def with_demand(self, taken: dict[str, np.ndarray]) -> xr.Dataset:
        """The district's inputs when its users take so much."""
        inputs = self.prepared.inputs
        demand = inputs.demand.variable.set_dims({d: inputs.sizes[d] for d in (*TIME, "building", "carrier")}).copy()
        for carrier, kw in taken.items():
            demand.values[..., inputs.indexes["carrier"].get_loc(carrier)] += kw - self.markets[carrier].demand
        return inputs.assign(demand=demand)

    def operate(self, inputs: xr.Dataset, on_step: Callable[[str], None] = lambda text: None) -> Run:
        """Starts from the multipliers of the last run that converged."""
        began, totals, agents = monotonic(), aggregated(inputs), {}
        for area, own in self.own_inputs.items():
            links = [name for name, ends in self.links.items() if area in ends]
            design = joined_design(own, [self.plans[area]])
            agents[area] = Agent(with_totals(own, totals), design, links, self.caps[area], self.runner, self.gap / 3)
        border = self._border()
        state = self.state or State.first(border)
        on_off = any(agent.problem.open_integers.any() for agent in agents.values())
        tolerance = self.convergence.tolerance or (TOLERANCE_WITH_ON_OFF if on_off else TOLERANCE)
        limits = tolerance, self.convergence.max_iterations

        def attempt(agents: dict[str, Agent], way: Callable[[Coordinator], bool]) -> Run:
            coordinator = Coordinator(border, list(agents.values()), state, self.runner.executor, *limits, on_step)
            try:
                settled = way(coordinator)
            except Infeasible:
                settled = coordinator.converged = False
            return Run(inputs, agents, coordinator, settled)

        run = attempt(agents, lambda each: each.run())
        relaxed = sum(agent.relaxed_cost for agent in agents.values())
        if run.coordinator.rounds > 1 and not (run.settled and run.cost - relaxed <= 5 * tolerance * abs(run.cost)):
            afresh = {area: copy(agent) for area, agent in agents.items()}
            for agent in afresh.values():
                agent.release()
            second = attempt(afresh, lambda each: each.run_in_turn())
            run = second if second.settled and not (run.settled and run.cost <= second.cost) else run
        if run.settled and run.coordinator.converged:
            self.state = run.coordinator.state
        return replace(run, seconds=monotonic() - began)

    def sent(self, run: Run) -> Iterator[Transfer]:
        inputs = self.prepared.inputs
        shape = time_sizes(inputs)
        prices = run.coordinator.state.prices[:-1].reshape(-1, *shape.values())
        for (name, way), price in zip(self.ways, prices, strict=True):
            sender, receiver = self.links[name][way], self.links[name][1 - way]
            agent = run.agents[sender]
            position = agent.model.inputs.indexes["link"].get_loc(name)
            labels = agent.model.variables["link_sent"].labels.isel(link=position, way=way)
            link, kw = inputs[["link_loss", "link_carrier"]].sel(link=name), agent.x[labels.values]
            received = kw * (1 - link.link_loss.variable.set_dims(shape).values)
            yield Transfer(name, link.link_carrier.item(), sender, receiver, kw, received, -price)

    def _border(self) -> Border:
        """From what the areas share: their links, and what the aggregator has made known of the users."""
        inputs, markets = self.prepared.inputs, self.markets
        hours = np.repeat(hours_a_year(inputs).values.ravel(), inputs.sizes["hour"])
        kw = {c: m.demand.sum(axis=-1).ravel() for c, m in markets.items()}
        kwh = {c: float(hours @ each) for c, each in kw.items()}
        money = {c: float(hours @ (kw[c] * np.abs(m.own_cost).ravel())) for c, m in markets.items()}
        tonnes = sum(float(hours @ (kw[c] * np.abs(m.own_emissions).ravel())) for c, m in markets.items()) / 1000 or 1
        turnover, energy = sum(money.values()) or 1, sum(kwh.values()) or 1
        carriers = [self.prepared.checked.case.links[name].carrier for name, _ in self.ways]
        worth = [money[c] / kwh[c] if money.get(c) else turnover / energy for c in carriers]
        sizes = [(kwh.get(c) or energy) / hours.sum() / len(self.areas) for c in carriers]
        steps = np.arange(len(hours))
        positions = {key: n * len(hours) + steps for n, key in enumerate(self.ways)}
        opposite = [positions.get((name, 1 - way), steps * 0 - 1) for name, way in self.ways]
        members, signs = [], []
        for area in self.areas:
            own = [(name, way) for name, way in self.ways if area in self.links[name]]
            members.append(np.concatenate([*(positions[key] for key in own), [len(self.ways) * len(hours)]]))
            signs.append(
                np.append(np.repeat([1 if self.links[n][way] == area else -1 for n, way in own], len(hours)), 1)
            )
        return Border(
            groups=np.array([*np.repeat(carriers, len(hours)), CARBON]),
            weights=np.append(np.tile(hours.clip(min=1e-3 * hours.mean()), len(self.ways)), 1),
            worth=np.append(np.repeat(worth, len(hours)), turnover / tonnes),
            sizes=np.append(np.repeat(sizes, len(hours)), tonnes / len(self.areas) / 10),
            opposite=np.concatenate([*opposite, [-1]]),
            members=members,
            signs=signs,
            budget=self.budget,
            turnover=turnover,
        )
