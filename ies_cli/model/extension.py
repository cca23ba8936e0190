"""The variables, constraints and costs that a user's function adds to the labelled model, taken into the builder."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import linopy
import numpy as np
import xarray as xr
from xarray import DataArray

from ies_cli.errors import Fault, InputError
from ies_cli.inputs.arrays import TIME, hours_a_year, in_currency
from ies_cli.model.builder import Builder
from ies_cli.model.labelled import labelled, objective_of
from ies_cli.model.ledger import ABSENT

Extend = Callable[[linopy.Model, xr.Dataset], object]
PREFIX = "extension_"


def _refused(message: str) -> InputError:
    return InputError(Fault(message, (), "extend"))


def _bare(array: DataArray) -> DataArray:
    return DataArray(array.values, dims=array.dims)


class Extension:
    def __init__(self, b: Builder, inputs: xr.Dataset, extend: Extend) -> None:
        self.b, self.cost = b, objective_of(b)
        self.model, self.column = model, _ = labelled(b)
        bounds = {name: (each.lower.values.copy(), each.upper.values.copy()) for name, each in model.variables.items()}
        rules = {name: model.constraints[name] for name in model.constraints}
        hours = hours_a_year(inputs) * xr.ones_like(inputs.hour)
        extend(model, inputs.assign(hours_a_year=hours.assign_attrs(units="h/yr")).copy(deep=True))

        gone = [name for name in bounds if name not in model.variables]
        if gone := gone + [name for name, rule in rules.items() if model.constraints.data.get(name) is not rule]:
            raise _refused(f"{gone[0]} was removed; the audit holds a plan to every rule of the case, so only add")
        if model.objective.sense != "min" or not model.objective.is_linear:
            raise _refused("the objective has to stay a linear cost that is minimised; add to model.objective")
        if len(model.variables.sos) or len(model.variables.semi_continuous):
            raise _refused("special ordered sets and semi-continuous variables are not taken; use binaries")
        self.variables = [name for name in model.variables if name not in bounds]
        self.rules = [name for name in model.constraints if name not in rules]
        # The last entry is for linopy's -1, a term that is not there.
        count = max(int(each.labels.max()) for _, each in model.variables.items()) + 2
        self.column = np.pad(self.column, (0, count - len(self.column)), constant_values=ABSENT)
        for name, (lower, upper) in bounds.items():
            self._narrow(name, lower, upper)
        for name in self.variables:
            self._add_variable(name)
        for name in self.rules:
            self._add_rule(name)
        self._add_costs()

    def _narrow(self, name: str, lower: np.ndarray, upper: np.ndarray) -> None:
        """A bound that was changed becomes a rule."""
        variable = self.model.variables[name]
        if (variable.lower.values < lower).any() or (variable.upper.values > upper).any():
            present = self.column[variable.labels.values] != ABSENT
            if ((variable.lower.values < lower) | (variable.upper.values > upper))[present].any():
                raise _refused(f"a bound of {name} was widened; change that limit in the case")
        for side, sign, before in (("lower", ">=", lower), ("upper", "<=", upper)):
            if (changed := getattr(variable, side) != before).any():
                bound = getattr(variable, side).where(changed, 0)
                self.model.add_constraints(1 * variable, sign, bound, name=f"{name}.{side}", mask=changed)
                self.rules.append(f"{name}.{side}")

    def _add_variable(self, name: str) -> None:
        """One that has a day, a scenario and perhaps an hour belongs to that day's subproblem."""
        b, variable = self.b, self.model.variables[name]
        if odd := [each for each in (name, *variable.dims) if not re.fullmatch(r"\w([\w .+-]*\w)?", str(each))]:
            raise _refused(f"the name {odd[0]!r} cannot be stored in a result; use letters, digits and _")
        own = xr.Dataset({"labels": variable.labels, "lower": variable.lower, "upper": variable.upper})
        if "day" in own.dims and "scenario" not in own.dims and len(b.names["scenario"]) == 1:
            own = own.expand_dims(scenario=b.names["scenario"])
        timed = [dim for dim in TIME if dim in own.dims]
        if timed != list(TIME[: len(timed)]) or not all(own.get_index(dim).isin(b.names[dim]).all() for dim in timed):
            own, timed = own.rename({dim: PREFIX + dim for dim in timed}), []
        own = own.reindex({dim: b.names[dim] for dim in timed}, fill_value={"labels": ABSENT})
        labels, lower, upper = (_bare(own[key]) for key in ("labels", "lower", "upper"))
        is_whole = bool(variable.attrs["integer"] or variable.attrs["binary"])
        columns = b.variable(PREFIX + name, labels != ABSENT, lower=lower, upper=upper, integer=is_whole)
        self.column[labels.transpose(*columns.dims).values] = columns.values

    def _add_rule(self, name: str) -> None:
        rule = self.model.constraints[name]
        factors, labels, rhs = _bare(rule.coeffs).fillna(0), _bare(rule.vars), _bare(rule.rhs)
        terms, exists = [(factors, labels.copy(data=self.column[labels.values]))], _bare(rule.labels != ABSENT)
        for sign in ("<=", ">=", "="):
            where = exists & (_bare(rule.sign) == sign) & np.isfinite(rhs)
            self.b.constrain(f"{PREFIX}{name}_{sign}", where, terms, sign, rhs, limit=f"the added rule {name}")

    def _objective(self) -> np.ndarray:
        """By the builder's column, what the user's objective has beyond the case's."""
        expression = self.model.objective.expression
        columns, factors = self.column[expression.vars.values.ravel()], np.nan_to_num(expression.coeffs.values.ravel())
        before = np.pad(self.cost, (0, self.b.columns - len(self.cost)))
        added = np.bincount(columns + 1, factors, self.b.columns + 1)[1:] - before
        return np.where(np.abs(added) > 1e-12 * np.abs(before), added, 0)

    def _add_costs(self) -> None:
        b, added = self.b, np.append(self._objective(), 0)
        for name, variable in b.variables.items():
            if (rate := variable.labels.copy(data=added[variable.labels.values])).any():
                b.cost("extension", rate, variable.labels, DataArray(""), DataArray(""))
                # What earns is not to be lowered to the least that the flows need.
                b.variables[name] = replace(variable, follows=variable.follows & (rate >= 0))

    def results(self, plan: xr.Dataset, by_label: np.ndarray) -> dict[str, Any]:
        """The added variables; and for the audit, the added cost and by how much linopy's own rows are missed."""
        x, model = by_label[self.column], self.model
        found: dict[str, Any] = {}
        for name in self.variables:
            labels = model.variables[name].labels
            foreign = (dim for dim in labels.dims if dim in plan.variables or dim in plan.dims)
            foreign = (dim for dim in foreign if not labels.get_index(dim).isin(plan.indexes.get(dim, ())).all())
            labels = labels.rename({dim: f"{PREFIX}{name}_{dim}" for dim in foreign})
            found[PREFIX + name] = DataArray(x[labels.values], labels.coords, labels.dims, attrs={"units": "1"})
        missed = []
        for rule in (model.constraints[name] for name in self.rules):
            terms = rule.coeffs.fillna(0) * rule.vars.copy(data=x[rule.vars.values])
            above = (terms.sum(rule.term_dim) - rule.rhs) / (1 + abs(terms).sum(rule.term_dim))
            beyond = (above * (rule.sign != ">=")).clip(min=-above * (rule.sign != "<="))
            missed.append(float(beyond.where(rule.labels != ABSENT).fillna(0).max()))
        found["added_rules_missed_by"] = DataArray(
            missed, {"added_rule": np.array(self.rules, str)}, attrs={"units": "1"}
        )
        cost = float(self._objective() @ by_label[: self.b.columns]) if self.b.columns else 0.0
        return found | {"added_cost": ((), cost, {"units": in_currency(plan, "$/yr")})}
