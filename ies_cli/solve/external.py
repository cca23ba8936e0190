"""Any other solver that linopy knows, for the direct method."""

import ctypes
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from time import monotonic
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.errors import InputError, did_you_mean
from ies_cli.solve.direct import Found, Search
from ies_cli.solve.highs import NoVerdict
from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.solve.threads import is_solver_thread
from ies_cli.solve.watch import EXACT, Stopped, Watch

# Each solver's own names for the relative gap and the time limit, its options for silence, and how to get it.
SOLVERS: dict[str, tuple[str, str, dict[str, Any], str]] = {
    "gurobi": ("MIPGap", "TimeLimit", {"OutputFlag": 0}, "pip install gurobipy"),
    "scip": ("limits/gap", "limits/time", {"display/verblevel": 0}, "pip install pyscipopt"),
    "cplex": ("mip.tolerances.mipgap", "timelimit", {}, "pip install cplex"),
    "xpress": ("miprelstop", "timelimit", {"outputlog": 0}, "pip install xpress"),
    "copt": ("RelGap", "TimeLimit", {"Logging": 0}, "pip install coptpy"),
    "mosek": ("MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_OPTIMIZER_MAX_TIME", {}, "pip install mosek"),
    "cbc": ("ratioGap", "sec", {}, "put the cbc program on the PATH"),
    "glpk": ("mipgap", "tmlim", {}, "put the glpsol program on the PATH"),
}


def external_search(name: str) -> Search:
    if name not in SOLVERS:
        raise InputError(f"--solver: {name} is not a known solver; {did_you_mean(name, ['highs', *SOLVERS])}")
    gap_option, time_option, quiet, remedy = SOLVERS[name]
    if name not in linopy.available_solvers:
        raise InputError(f"--solver: {name} is not installed; {remedy}, or leave --solver out to use HiGHS")

    def search(milp: Problem, watch: Watch, start: np.ndarray | None, found: Found) -> np.ndarray | None:
        gap = max(watch.gap, EXACT) * 0.99
        options = quiet | ({gap_option: gap / (1 + gap)} if milp.integer.any() else {})
        if np.isfinite(watch.deadline):
            options[time_option] = max(1, int(watch.deadline - monotonic() - 0.5))
        model, columns = _as_linopy(milp)
        began = monotonic()
        try:
            # A search on a thread of its own may be abandoned, so there it is for its starter to silence it.
            with nullcontext() if is_solver_thread() else silenced():
                condition = model.solve(name, progress=False, **options)[1]
        except Exception as error:
            # linopy asks some solvers for a solution even when the time ran out without one.
            if monotonic() - began < options.get(time_option, np.inf):
                raise NoVerdict(f"{name} failed: {error}") from None
            watch.deadline = monotonic()
            raise Stopped from None
        if condition == "infeasible":
            raise Infeasible
        if condition in ("unbounded", "infeasible_or_unbounded"):
            raise Unbounded
        if condition == "time_limit" and model.status != "ok":
            watch.deadline = monotonic()
            raise Stopped
        if model.status != "ok":
            raise NoVerdict(f"{name} ended with the status: {condition}")
        values = [variable.solution.values for variable in model.variables.data.values()]
        x = np.nan_to_num(np.concatenate(values))[columns]
        report = getattr(model.solver, "report", None)
        if milp.integer.any() and report is not None and report.dual_bound is not None:
            watch.prove(report.dual_bound)
        elif condition == "optimal":
            cost = milp.value(x)
            watch.prove(cost - abs(cost) * gap * milp.integer.any())
        if condition == "time_limit":
            watch.deadline = monotonic()
        return None if milp.broken_rows(x).any() else x

    return search


@contextmanager
def silenced() -> Iterator[None]:
    """Solvers print banners from C whatever their options say, and standard output may have to be pure JSON."""
    saved, logger = os.dup(1), logging.getLogger("linopy")
    level = logger.level
    logger.setLevel(logging.ERROR)
    with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            if os.name == "posix":
                ctypes.CDLL(None).fflush(None)
            os.dup2(saved, 1)
            os.close(saved)
            logger.setLevel(level)


def _as_linopy(milp: Problem) -> tuple[linopy.Model, np.ndarray]:
    """The model, and the label of each column. The offset is a column too, so that the solver's gap is the true one."""
    size = milp.size
    milp = milp.with_columns(1, cost=milp.offset, lower=1, upper=1)
    model = linopy.Model()
    labels = np.empty(milp.size, dtype=np.int32)
    for name, chosen in (("continuous", ~milp.integer), ("integer", milp.integer)):
        if chosen.any():
            index = pd.RangeIndex(chosen.sum(), name=name)
            lower, upper = (xr.DataArray(side[chosen], [index]) for side in (milp.lower, milp.upper))
            labels[chosen] = model.add_variables(lower, upper, [index], name, integer=name == "integer").labels.values
    equal = milp.row_lower == milp.row_upper
    lengths = np.diff(milp.matrix.indptr)
    for sign, side, chosen in (
        ("=", milp.row_lower, equal),
        (">=", milp.row_lower, ~equal & np.isfinite(milp.row_lower)),
        ("<=", milp.row_upper, ~equal & np.isfinite(milp.row_upper)),
    ):
        # linopy wants rectangles, so rows go in by their length.
        for length in np.unique(lengths[chosen & (lengths > 0)]):
            rows = chosen & (lengths == length)
            entries, dims = milp.matrix[rows], (f"rows{len(model.constraints)}", "_term")
            terms = {"coeffs": entries.data, "vars": labels[entries.indices]}
            data = xr.Dataset({key: (dims, values.reshape(-1, length)) for key, values in terms.items()})
            lhs = linopy.LinearExpression(data, model)
            model.add_constraints(lhs, sign, xr.DataArray(side[rows], [lhs.indexes[dims[0]]]))
    objective = xr.Dataset({"coeffs": ("_term", milp.cost), "vars": ("_term", labels)})
    model.add_objective(linopy.LinearExpression(objective, model))
    return model, labels[:size]
