"""The few calls into HiGHS."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus as Status
from scipy import sparse

from ies_cli.solve.problem import Infeasible, Problem, Unbounded
from ies_cli.solve.threads import on_a_solver_thread
from ies_cli.solve.watch import Stopped

_NO_VERDICT = (Status.kUnknown, Status.kSolveError, Status.kNotset, Status.kUnboundedOrInfeasible)
# Up to so many columns, a second opinion costs little.
_CHECKED_LP, _CHECKED_MILP = 20_000, 2_000


class NoVerdict(RuntimeError):
    """HiGHS could not solve a model, for numerical reasons."""


class Highs:
    """One model, kept alive so that each solve starts from the last basis."""

    def __init__(self, problem: Problem, **options: Any) -> None:
        self.api: Any = highspy.Highs()
        self.set(output_flag=False, threads=1, small_matrix_value=1e-12, **options)
        self.is_integer = bool(problem.integer.any())
        matrix = problem.matrix.tocsc()
        status = self.api.passModel(
            problem.size,
            matrix.shape[0],
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            problem.offset,
            problem.cost,
            problem.lower,
            problem.upper,
            problem.row_lower,
            problem.row_upper,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            problem.integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise NoVerdict("HiGHS refused the model: it holds a number that is too large")

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            if self.api.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS does not take {name}={value}")

    def set_bounds(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        self.api.changeColsBounds(len(columns), columns, lower, upper)

    def shut(self, columns: np.ndarray) -> None:
        self.set_bounds(columns, np.zeros(len(columns)), np.zeros(len(columns)))

    def set_row_bounds(self, rows: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        self.api.changeRowsBounds(len(rows), rows, lower, upper)

    def set_costs(self, columns: np.ndarray, costs: np.ndarray) -> None:
        self.api.changeColsCost(len(columns), columns, costs)

    def start_from(self, x: np.ndarray) -> None:
        self.api.setSolution(len(x), np.arange(len(x)), x)

    def start_like(self, other: "Highs", same_rows: int) -> None:
        """From the basis of an LP with the same columns, and the same rows at the top. HiGHS mends the rest."""
        basis, count = other.api.getBasis(), self.api.getNumRow()
        if basis.valid:
            if count != other.api.getNumRow():
                basis.row_status = basis.row_status[:same_rows] + [highspy.HighsBasisStatus.kBasic] * (
                    count - same_rows
                )
            basis.alien = True
            self.api.setBasis(basis)

    def run(self) -> None:
        """Returns when the model is solved or a search has met one of its limits."""
        on_a_solver_thread(self.api.run)
        if self.api.getModelStatus() in _NO_VERDICT or self._ruled_out_by_presolve():
            # A stale basis or presolve is usually to blame.
            self.api.clearSolver()
            self.set(presolve="off")
            on_a_solver_thread(self.api.run)
        status = self.api.getModelStatus()
        if status == Status.kInfeasible:
            raise Infeasible
        if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
            raise Unbounded
        if status in (Status.kInterrupt, Status.kTimeLimit) and not self.is_integer:
            raise Stopped
        if status in _NO_VERDICT:
            raise NoVerdict(f"HiGHS ended with the status: {self.api.modelStatusToString(status)}")

    def _ruled_out_by_presolve(self) -> bool:
        """Presolve can take a limit that is only just met, such as a cap at a plan's own emissions, to be broken."""
        return (
            self.api.getModelStatus() == Status.kInfeasible
            and self.api.getModelPresolveStatus() == highspy.HighsPresolveStatus.kInfeasible
            and self.api.getNumCol() <= (_CHECKED_MILP if self.is_integer else _CHECKED_LP)
        )

    @property
    def has_solution(self) -> bool:
        # Without this, a search that was cut short passes zeros off as a plan.
        return self.api.getInfoValue("primal_solution_status")[1] == highspy.kSolutionStatusFeasible

    @property
    def objective(self) -> float:
        return self.api.getObjectiveValue()

    @property
    def bound(self) -> float:
        return self.api.getInfoValue("mip_dual_bound")[1] if self.is_integer else self.objective

    @property
    def x(self) -> np.ndarray:
        return _array(self.api.getSolution().col_value)

    def solution_and_duals(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The values and the reduced costs of the columns, and the duals of the rows."""
        solution = self.api.getSolution()
        return _array(solution.col_value), _array(solution.col_dual), _array(solution.row_dual)

    def add_rows(self, rows: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> None:
        self.api.addRows(rows.shape[0], lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    def replace_last_row(self, row: sparse.csr_array) -> None:
        """The basis stays. The row's bounds are to be set anew."""
        basis = self.api.getBasis()
        self.delete_rows(np.array([self.api.getNumRow() - 1]))
        self.add_rows(row, np.array([-np.inf]), np.array([np.inf]))
        if basis.valid:
            self.api.setBasis(basis)

    def delete_rows(self, rows: np.ndarray) -> None:
        self.api.deleteRows(len(rows), rows)


def check_feasible(problem: Problem) -> None:
    """Raises Infeasible if it has no solution at any cost."""
    Highs(replace(problem, cost=np.zeros(problem.size))).run()


def _array(values: list[float]) -> np.ndarray:
    return np.fromiter(values, float, len(values))
