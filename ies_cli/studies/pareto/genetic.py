"""The front of a fixed design by NSGA-II. The model's matrices only judge what the genes decide."""

from math import inf
from typing import Any

import numpy as np
import xarray as xr
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as Search
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM

from ies_cli.errors import Fault, InputError, TimeLimitError
from ies_cli.inputs.arrays import refused_features
from ies_cli.results.plan import tidied
from ies_cli.solve.problem import TOLERANCE
from ies_cli.solve.solver import Outcome
from ies_cli.studies.pareto.exact import SAME
from ies_cli.studies.pareto.genome import Genome
from ies_cli.studies.pareto.settings import Genetics
from ies_cli.studies.planner import Instance, Planner

DECIDED = (
    *("converter_power", "converter_on", "online", "drawn", "curve_weight", "renewable_power", "vented", "unserved"),
    *("storage_charge", "storage_discharge", "storage_level", "imported", "exported"),
)


def evolve(planner: Planner, instance: Instance, genetics: Genetics) -> tuple[list[xr.Dataset], int]:
    """The front, and how many of the last population break a rule."""
    model = planner.model
    # What a component does in each step has to have a decoder, whether or not the component says so.
    stepwise = [name for name in model.variables_over("hour") if model.variables[name].follows is not True]
    if unknown := refused_features(model.inputs, "nsga2") or [name for name in stepwise if name not in DECIDED]:
        raise InputError(Fault(f"nsga2 cannot run {', '.join(unknown)}; use exact", (), "--algorithm"))
    search = _Operation(planner, instance)
    if not search.n_var:
        raise InputError(Fault("the design leaves nsga2 nothing to decide; use exact", (), "--algorithm"))
    algorithm = NSGA2(
        pop_size=genetics.population,
        crossover=SBX(prob=genetics.crossover, eta=genetics.crossover_index),
        mutation=_Mutation(search.genome.shared, prob=genetics.mutation, eta=genetics.mutation_index),
        eliminate_duplicates=False,
    )
    algorithm.setup(search, termination=("n_gen", genetics.generations), seed=genetics.seed)
    generation = 0
    with planner.runner.interruptible(lambda: generation):
        for generation in range(genetics.generations):
            planner.runner.progress.point(generation, genetics.generations)
            algorithm.next()
    xs = search.operation(algorithm.pop.get("X"))
    excess = search.excess(xs)
    sound = excess.sum(axis=1) == 0
    if not sound.any():
        raise TimeLimitError(f"no plan of nsga2 keeps every rule: {search.breaches(excess)}; raise --generations")
    plans, cleanest, objectives = [], inf, search.objectives(xs)
    for index in np.lexsort(objectives.T[::-1]):
        if sound[index] and objectives[index, 1] + SAME * abs(objectives[index, 1]) < cleanest:
            cleanest, x = objectives[index, 1], tidied(planner.model, instance.problem, xs[index])
            outcome = Outcome(x, instance.problem.value(x), -inf, method="nsga2")
            plans.append(planner.plan(instance, outcome).assign_attrs(status="unproven"))
    return plans, int((~sound).sum())


class _Mutation(PM):
    """The few genes that act on all steps mutate as a genome of their own, or they hardly ever would."""

    def __init__(self, shared: int, **keys: Any) -> None:
        super().__init__(**keys)
        self.shared = shared
        self.parts: dict[int, Search] = {}

    def _do(self, problem: Search, genes: np.ndarray, *args: Any, **keys: Any) -> np.ndarray:
        mutated = []
        for part in np.hsplit(genes, [self.shared]):
            if (size := part.shape[1]) not in self.parts:
                self.parts[size] = Search(n_var=size, xl=0.0, xu=1.0)
            mutated.append(super()._do(self.parts[size], part, *args, **keys))
        return np.hstack(mutated)


class _Operation(Search):
    def __init__(self, planner: Planner, instance: Instance) -> None:
        self.model, self.rules = planner.model, instance.problem
        self.genome = Genome(self.model, self.rules)
        super().__init__(n_var=self.genome.size, n_obj=2, n_ieq_constr=1, xl=0.0, xu=1.0)
        decided = self.model.by_column({name: True for name in DECIDED if name in self.model.variables}, False)
        # Peaks and starts follow from the rest: each is as high as the rows in which it stands alone demand.
        self.following = np.flatnonzero(~decided & (self.rules.lower < self.rules.upper))
        part = self.rules.matrix[:, self.following]
        alone = np.flatnonzero(np.diff(part.indptr) == 1)
        entries = part[alone].tocoo()
        self.lifts = (self.rules.matrix[alone], self.following[entries.col], entries.data)
        self.limits = np.where(entries.data > 0, self.rules.row_lower[alone], self.rules.row_upper[alone])

    def operation(self, genes: np.ndarray) -> np.ndarray:
        xs = self.genome.decode(genes)
        rows, columns, coefficients = self.lifts
        np.maximum.at(xs.T, columns, (self.limits[:, None] - rows @ xs.T) / coefficients[:, None])
        return xs

    def objectives(self, xs: np.ndarray) -> np.ndarray:
        emissions = xs @ self.model.emissions + self.model.emissions_offset
        return np.column_stack([xs @ self.rules.cost + self.rules.offset, emissions])

    def excess(self, xs: np.ndarray) -> np.ndarray:
        """By how much each row, and then each bound, is broken."""
        rules, activity = self.rules, (self.rules.matrix @ xs.T).T
        parts = (
            np.maximum(rules.row_lower - activity, activity - rules.row_upper),
            np.maximum(rules.lower - xs, xs - rules.upper),
        )
        excess = np.hstack(parts)
        return np.where(excess > TOLERANCE, excess, 0)

    def breaches(self, excess: np.ndarray) -> str:
        best = excess[excess.sum(axis=1).argmin()]
        rows, bounds = (np.append(part, 0) for part in np.split(best, [len(self.rules.row_lower)]))
        worst = {name: rows[labels.values].max() for name, labels in self.model.rows.items()}
        worst |= {
            f"the limit of {name}": bounds[each.labels.values].max() for name, each in self.model.variables.items()
        }
        return "the best breaks " + ", ".join(f"{name} by up to {by:.3g}" for name, by in worst.items() if by)

    def _evaluate(self, genes: np.ndarray, out: dict[str, np.ndarray], *args: Any, **keys: Any) -> None:
        xs = self.operation(genes)
        out["F"], out["G"] = self.objectives(xs), self.excess(xs).sum(axis=1, keepdims=True)
