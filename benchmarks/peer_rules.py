"""The rules that neither peer has a component for, added to its linopy model in their textbook form.

Variables are handled as arrays of linopy's labels along the flat time axis, so the same rows serve both tools.
"""

from collections.abc import Sequence
from itertools import product

import linopy
import numpy as np
import xarray as xr
from peer_data import Converter, NotExpressedError, Plant, Site

Number = float | np.ndarray
Term = tuple[Number, np.ndarray]
ABSENT = -1
IDLE_KW = 1e-3


def back(name: str) -> str:
    """The name of the flow against a pipe's direction, or into a store."""
    return f"{name} back"


class Rules:
    """A peer script fills `flow`, `size`, `on` and `built` from its own model before it adds any rule."""

    def __init__(self, model: linopy.Model, site: Site) -> None:
        self.model, self.site = model, site
        self.flow: dict[str, np.ndarray] = {}
        self.size: dict[str, np.ndarray] = {}
        self.on: dict[str, np.ndarray] = {}
        self.built: dict[str, np.ndarray] = {}
        self._costs: list[Term] = []
        self._unguarded: list[tuple[str, str]] = []

    def add_fixed_sizes(self) -> None:
        """The tools keep a fixed size as a number; as a variable, it fits the same rows as any other."""
        for plant in self.site.plants:
            if plant.size.fixed:
                self.size[plant.name] = self._variable(1, lower=plant.size.most, upper=plant.size.most)
                self._costs.append((plant.size.cost, self.size[plant.name]))

    def add_all(self) -> linopy.LinearExpression | None:
        """Returns the costs that the tool's own objective lacks."""
        self._add_sizing()
        for converter in self.site.converters:
            self._add_ramps(converter)
            self._add_starts(converter)
        self._add_retrofits()
        self._add_demand_charges()
        self._add_carbon_cap()
        self._add_one_way_meters()
        self._add_one_way_plant()
        return self._total(self._costs) if self._costs else None

    def constrain(self, terms: Sequence[Term], sign: str, rhs: Number = 0) -> None:
        """A row for each entry of the arrays, which are broadcast."""
        *arrays, rhs = np.broadcast_arrays(*(each for term in terms for each in term), np.atleast_1d(rhs))
        rows = self._expression(np.column_stack(arrays[::2]), np.column_stack(arrays[1::2]))
        self._add(rows, sign, xr.DataArray(rhs.astype(float), [rows.indexes["row"]]))

    def both_ways(self) -> list[str]:
        """Where the solved plan runs both ways at once, because no binary forbade it."""
        if not self._unguarded:
            return []
        values = np.zeros(1 + max(int(variable.labels.max()) for _, variable in self.model.variables.items()))
        for _, variable in self.model.variables.items():
            present = variable.labels.values != ABSENT
            values[variable.labels.values[present]] = variable.solution.values[present]
        return [a for a, b in self._unguarded if np.minimum(values[self.flow[a]], values[self.flow[b]]).max() > IDLE_KW]

    def _expression(self, coefficients: np.ndarray, labels: np.ndarray) -> linopy.LinearExpression:
        dims = ("row", "_term")
        data = {"coeffs": (dims, coefficients.astype(float)), "vars": (dims, np.where(coefficients, labels, ABSENT))}
        return linopy.LinearExpression(xr.Dataset(data, {"row": np.arange(len(labels))}), self.model)

    def _total(self, terms: Sequence[Term]) -> linopy.LinearExpression:
        coefficients, labels = zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
        return self._expression(np.hstack(coefficients)[None], np.hstack(labels)[None]).sum()

    def _add(self, rows: linopy.LinearExpression, sign: str, rhs: float | xr.DataArray) -> None:
        self.model.add_constraints(rows, sign, rhs, name=f"added_rule_{len(self.model.constraints)}")

    def _variable(self, count: int, **options: float) -> np.ndarray:
        name = f"added_{len(self.model.variables)}"
        bounds = {} if options.get("binary") else {"lower": 0}
        entries = xr.Coordinates({f"{name}_entry": np.arange(count)})
        return self.model.add_variables(coords=entries, name=name, **bounds | options).labels.values

    def _previous(self, labels: np.ndarray) -> np.ndarray:
        return np.roll(labels.reshape(self.site.cycles, -1), 1, axis=1).ravel()

    def _add_sizing(self) -> None:
        site = self.site
        rivals = {pipe.name for pair in site.rival_pipes for pipe in pair}
        for plant in site.plants:
            size = plant.size
            if size.unit:
                units = self._variable(1, integer=True)
                self.constrain([(1, self.size[plant.name]), (-size.unit, units)], "=", size.existing)
            if (size.lumpy or plant.name in rivals) and plant.name not in self.built:
                self._add_built(plant)
        for pair in site.rival_pipes:
            self.constrain([(1, self.built[pipe.name]) for pipe in pair], "<=", 1)
        # A variable carries the constant, so that HiGHS measures its gap against the true cost.
        if sunk := sum(plant.size.sunk for plant in site.plants):
            self._costs.append((-sunk, self._variable(1, lower=1, upper=1)))

    def _add_built(self, plant: Plant) -> None:
        size, total = plant.size, self.size[plant.name]
        if np.isinf(size.most):
            raise NotExpressedError(f"a yes-or-no decision without capacity.max, in {plant.name}")
        built = self.built[plant.name] = self._variable(1, binary=True)
        self.constrain([(1, total), (size.existing - size.most, built)], "<=", size.existing)
        if size.min_if_built:
            self.constrain([(1, total), (-size.min_if_built, built)], ">=", size.existing)
        self._costs.append((size.lump_sum, built))

    def _add_ramps(self, converter: Converter) -> None:
        """The tools' own ramps and starts do not wrap round a cycle."""
        if converter.ramp >= 1:
            return
        output, size = self.flow[converter.name], self.size[converter.name]
        jump = max(converter.ramp, converter.min_load)
        now = np.arange(len(output))
        for high, low in ((now, self._previous(now)), (self._previous(now), now)):
            change = [(1, output[high]), (-1, output[low])]
            self.constrain([*change, (-jump, size)], "<=")
            if jump > converter.ramp:
                extra = (jump - converter.ramp) * converter.size.most
                self.constrain([*change, (-converter.ramp, size), (extra, self.on[converter.name][low])], "<=", extra)

    def _add_starts(self, converter: Converter) -> None:
        limited = np.isfinite(converter.max_starts)
        if not (converter.min_load and (limited or converter.start_cost)):
            return
        on = self.on[converter.name]
        start = self._variable(len(on), upper=1)
        self.constrain([(1, start), (-1, on), (1, self._previous(on))], ">=")
        if limited:
            hours = start.reshape(-1, self.site.steps_a_day).T
            self.constrain([(1, hour) for hour in hours], "<=", converter.max_starts)
        if converter.start_cost:
            self._costs.append((self.site.weight * converter.start_cost, start))

    def _add_retrofits(self) -> None:
        site = self.site
        if not site.option_groups:
            return
        taken = self._variable(len(site.option_costs), binary=True)
        self._costs.append((site.option_costs, taken))
        for group in site.option_groups.values():
            self._add(self._total([(1, taken[group])]), "<=", 1)
        for demand in site.demands:
            if demand.savings:
                saved = [(kw, taken[option]) for option, kw in demand.savings.items()]
                self.constrain([(1, self.flow[demand.name]), *saved], "=", demand.load)

    def _add_demand_charges(self) -> None:
        site = self.site
        periods, months = np.unique(site.in_month, axis=1, return_counts=True)
        step, period = np.nonzero(periods)
        for trade in site.trades:
            if trade.demand_charge.any():
                charge = trade.demand_charge.reshape(site.scenarios, -1)
                if np.ptp(charge, axis=1).any():
                    raise NotExpressedError(f"a demand charge that changes with time, in {trade.name}")
                peak = self._variable(site.scenarios * len(months))
                of_step = peak.reshape(site.scenarios, -1)[step // charge.shape[1], period]
                self.constrain([(1, self.flow[trade.name][step]), (-1, of_step)], "<=")
                self._costs.append((np.outer(site.probability * charge[:, 0], months).ravel(), peak))

    def _add_carbon_cap(self) -> None:
        site = self.site
        if np.isfinite(site.carbon_cap):
            terms = [(site.weight * site.step_hours * trade.emissions, self.flow[trade.name]) for trade in site.trades]
            terms += [(plant.size.embodied, self.size[plant.name]) for plant in site.plants]
            spent = sum(plant.size.embodied * plant.size.existing for plant in site.plants)
            self._add(self._total(terms), "<=", site.carbon_cap + spent)

    def _add_one_way_meters(self) -> None:
        """Binaries would slow the peers down for nothing where buying to sell does not pay."""
        site = self.site
        for bought, sold in product(site.tariffs, repeat=2):
            if bought.buys and not sold.buys and bought.bus == sold.bus:
                pays = bought.price + sold.price < 0
                if np.isfinite(site.carbon_cap):
                    pays |= bought.emissions + sold.emissions < 0
                if pays.any():
                    self._never_both(bought.name, sold.name, bought.limit[pays], sold.limit[pays], pays)

    def _add_one_way_plant(self) -> None:
        """Running both ways only burns energy, so it takes binaries only where a surplus may have nowhere to go."""
        site = self.site
        for pipe in site.pipes:
            if pipe.two_way:
                ways = [(1, self.flow[pipe.name]), (1, self.flow[back(pipe.name)])]
                self.constrain([*ways, (-1, self.size[pipe.name])], "<=")
        lossy = [(pipe, {pipe.source, pipe.output}, 1, 1) for pipe in site.pipes if pipe.two_way and pipe.loss.any()]
        lossy += [
            (store, {store.bus}, store.discharge_rate, store.charge_rate)
            for store in site.stores
            if (store.charge_efficiency * store.discharge_efficiency < 1).any()
        ]
        glutted = self._glutted()
        for plant, buses, out, into in lossy:
            if buses & glutted and np.isfinite(most := plant.size.most):
                self._never_both(
                    plant.name, back(plant.name), out * most, into * most, np.full(site.weight.shape, True)
                )
            elif not buses <= site.vented:
                self._unguarded.append((plant.name, back(plant.name)))

    def _glutted(self) -> set[str]:
        site = self.site
        forced = set()
        for converter in site.converters:
            if converter.byproducts or converter.min_load or converter.ramp < 1:
                forced |= {converter.output, *converter.byproducts}
        outlets = {trade.bus for trade in site.trades if not trade.buys and (trade.price <= 0).all()}
        paid_to_take = {trade.bus for trade in site.trades if trade.buys and (trade.price < 0).any()}
        return (forced - outlets) | (paid_to_take - site.vented)

    def _never_both(self, first: str, second: str, most_first: Number, most_second: Number, steps: np.ndarray) -> None:
        if np.isinf(most_first + most_second).any():
            raise NotExpressedError(f"a one-way meter without max_import and max_export, in {first}")
        way = self._variable(int(steps.sum()), binary=True)
        self.constrain([(1, self.flow[first][steps]), (-most_first, way)], "<=")
        self.constrain([(1, self.flow[second][steps]), (most_second, way)], "<=", most_second)
