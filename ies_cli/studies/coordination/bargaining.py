"""The price that suppliers and users agree on: Nash's bargain, as in Bai et al., Eq. 29 to 31.

Every price of a fine grid is estimated, with the users' exact response and the suppliers' marginal costs. The best is
then coordinated in full, which gives new marginal costs, until no estimate beats what is known.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ies_cli.inputs.arrays import TIME, TIME_AXES
from ies_cli.studies.coordination.operation import District, Run, Transfer
from ies_cli.studies.coordination.users import Users

Point = tuple[int, ...]
"""For each carrier, a position among its reductions."""
MOST_STEPS, MOST_POINTS = 50, 200_000
MOST_TRIALS = 6
# An estimate that betters the known mean gain by less than this share is not worth a trial.
WORTH_A_TRIAL = 0.002
# Where plant is at its limit a marginal cost has none, and is cut off at this multiple of the users' own.
STEEPEST = 3


@dataclass(frozen=True)
class Trial:
    point: Point
    run: Run
    gains: np.ndarray
    """Of each area over its fallback, and last of the users."""


class Bargain:
    def __init__(
        self, district: District, users: Users, operate: Callable[[dict[str, np.ndarray], str], Run | None]
    ) -> None:
        self.district, self.users, self.markets, self.operate = district, users, district.markets, operate
        inputs, self.terms = district.prepared.inputs, district.prepared.checked.case.coordination
        open_prices = sum(market.most_reduction > 0 for market in self.markets.values())
        steps = max(1, min(MOST_STEPS, int(MOST_POINTS ** (1 / max(open_prices, 1))) - 1))
        self.reductions = {
            c: np.unique(np.linspace(0, m.most_reduction, steps + 1).round(12)) for c, m in self.markets.items()
        }
        self.nodes = [node for nodes in district.areas.values() for node in nodes]
        self.node_in_area = np.array([np.isin(self.nodes, nodes) for nodes in district.areas.values()]).T * 1.0
        self.at_node = (inputs.building_node.values[:, None] == np.array(self.nodes)) * 1.0
        self.totals = {c: [m.taken(r) @ self.at_node for r in self.reductions[c]] for c, m in self.markets.items()}
        as_given = sum(users.yearly(m.own_cost[..., None] * m.demand) for m in self.markets.values())
        alone = [float(plan.total_cost + inputs.carbon_tax * plan.emissions) for plan in district.plans.values()]
        self.fallback = (self.terms.fallback_share * (as_given @ self.at_node @ self.node_in_area - alone)).clip(min=0)
        self.at_stake = np.append(
            (self.at_node @ self.node_in_area).any(axis=0) | (self.terms.trades_at == "agreed"), True
        )
        self.trials: list[Trial] = []
        self.unserved: list[Point] = []

    @property
    def start(self) -> Point:
        return (0,) * len(self.markets)

    def score(self, gains: np.ndarray) -> np.ndarray:
        """The geometric mean, which ranks as the Nash product does. Where someone loses, the worst loss."""
        gains = gains[..., self.at_stake]
        worst = gains.min(axis=-1)
        return np.where(worst > 0, np.exp(np.log(gains.clip(min=1e-300)).mean(axis=-1)), worst)

    def losers(self, trial: Trial) -> dict[str, float]:
        """An area that the price does not touch need not gain by it, but must not lose."""
        coordinator = trial.run.coordinator
        least = np.where(self.at_stake, 0, -coordinator.tolerance * coordinator.border.turnover)
        return {area: trial.gains[n] for n, area in enumerate(self.district.areas) if trial.gains[n] <= least[n]}

    def reduction(self, point: Point) -> dict[str, float]:
        return {c: float(levels[n]) for (c, levels), n in zip(self.reductions.items(), point, strict=True)}

    def taken(self, point: Point) -> dict[str, np.ndarray]:
        return {carrier: self.markets[carrier].taken(r) for carrier, r in self.reduction(point).items()}

    def payment(self, transfer: Transfer, reduction: dict[str, float]) -> float:
        """At the agreed price, for what arrives."""
        if self.terms.trades_at == "agreed" and transfer.carrier in self.markets:
            money = transfer.received * self.markets[transfer.carrier].price(reduction[transfer.carrier])
        else:
            money = transfer.sent * transfer.marginal_price
        return float(self.users.yearly(money))

    def trade_balance(self, transfers: list[Transfer], reduction: dict[str, float]) -> np.ndarray:
        areas, balance = list(self.district.areas), np.zeros(len(self.district.areas))
        for each in transfers:
            paid = self.payment(each, reduction)
            balance[[areas.index(each.sender), areas.index(each.receiver)]] += [paid, -paid]
        return balance

    def estimates(self, run: Run, point: Point) -> np.ndarray:
        """Each party's gain at every point, from the run at one of them. There it is exact."""
        transfers, agents = list(self.district.sent(run)), run.agents.values()
        others = self.trade_balance([each for each in transfers if each.carrier not in self.markets], {})
        parts = [np.append(others - [agent.cost for agent in agents] - self.fallback, 0)]
        marginal = [agent.marginal_costs() for agent in agents]
        for axis, (carrier, market) in enumerate(self.markets.items()):
            slopes = np.zeros_like(self.totals[carrier][0])
            for own in filter(lambda each: carrier in each.carrier, marginal):
                at = [self.nodes.index(node) for node in own.node.values]
                slopes[..., at] = own.sel(carrier=carrier).transpose(*TIME, "node").values
            steepest = STEEPEST * np.abs(market.own_cost).max() * self.users.hours[..., None]
            slopes, rows = slopes.clip(-steepest, steepest), []
            traded = [each for each in transfers if each.carrier == carrier]
            for reduction, kw in zip(self.reductions[carrier], self.totals[carrier], strict=True):
                sales = self.users.yearly(market.price(reduction)[..., None] * kw)
                dearer = (slopes * (kw - self.totals[carrier][point[axis]])).sum(axis=TIME_AXES)
                profit = (sales - dearer) @ self.node_in_area + self.trade_balance(traded, {carrier: reduction})
                rows.append(np.append(profit, self.users.yearly(reduction * market.per_reduction * kw.sum(axis=-1))))
            parts.append(np.expand_dims(rows, [n for n in range(len(self.markets)) if n != axis]))
        return reduce(np.add, parts)

    def _every_user_gains(self) -> np.ndarray:
        """A user gains only by a lower price for something that it takes."""
        markets = self.markets.values()
        takes = np.array([self.users.yearly(m.per_reduction[..., None] * m.demand) > 0 for m in markets]).T
        lower = np.stack(np.meshgrid(*(levels > 0 for levels in self.reductions.values()), indexing="ij"), axis=-1)
        return (lower @ np.unique(takes[takes.any(axis=1)], axis=0).T).all(axis=-1) & lower.any(axis=-1)

    def search(self, first: Run) -> Trial | None:
        """The agreed trial, or None where no price leaves everyone better off."""
        allowed = self._every_user_gains()
        best = Trial(self.start, first, self.estimates(first, self.start)[self.start])
        self.trials, reach = [best], np.inf
        points = np.moveaxis(np.indices(allowed.shape), 0, -1)
        while allowed.any() and len(self.trials) + len(self.unserved) <= MOST_TRIALS:
            near = allowed & (np.abs(points - best.point).max(axis=-1) <= reach)
            scores = np.where(near, self.score(self.estimates(best.run, best.point)), -np.inf)
            point = tuple(map(int, np.unravel_index(scores.argmax(), scores.shape)))
            known = float(self.score(best.gains)) if allowed[best.point] else -np.inf
            if not near.any() or scores[point] - known <= WORTH_A_TRIAL * abs(scores[point]):
                break
            run = self.operate(self.taken(point), f"price {len(self.trials) + len(self.unserved)}")
            if run:
                self.trials.append(Trial(point, run, self.estimates(run, point)[point]))
            else:
                self.unserved.append(point)
            if run and self.score(self.trials[-1].gains) > known:
                best = self.trials[-1]
            else:
                reach = np.abs(np.subtract(point, best.point)).max() // 2
        self.closest = best
        return best if allowed[best.point] and not self.losers(best) else None

    def table(self) -> pd.DataFrame:
        """The prices that were coordinated, and estimates along each carrier's axis through the best of them."""
        best, estimates = self.closest, self.estimates(self.closest.run, self.closest.point)
        solved = {trial.point: trial.gains for trial in self.trials}
        lines = [
            (carrier, (*best.point[:axis], n, *best.point[axis + 1 :]))
            for axis, (carrier, levels) in enumerate(self.reductions.items())
            for n in range(len(levels))
        ]
        rows, reached = [], self.score(best.gains)
        for varied, point in [*(("", point) for point in [*solved, *self.unserved]), *lines]:
            gains = estimates[point] if varied else solved.get(point, estimates[point] * np.nan)
            mean = float(self.score(gains).clip(min=0))
            with np.errstate(over="ignore", invalid="ignore"):
                relative = (np.float64(mean) / reached) ** self.at_stake.sum() if reached > 0 else 0 * mean
                product = np.float64(mean) ** self.at_stake.sum()
            basis = "estimated" if varied else "coordinated" if point in solved else "no schedule"
            row: dict[str, Any] = {"basis": basis, "varied": varied}
            row |= {f"reduction.{carrier}": r for carrier, r in self.reduction(point).items()}
            row |= {f"gain.{area}": gain for area, gain in zip(self.district.areas, gains[:-1], strict=True)}
            rows.append(row | {"users_gain": gains[-1], "nash_product": product, "fairness": relative})
        return pd.DataFrame(rows)
