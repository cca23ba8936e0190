"""The command line of a peer script, and the summary that it leaves for the comparison."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray as xr
from highspy import HighsModelStatus, SolutionStatus
from peer_data import NotExpressedError, Site
from peer_rules import Rules

Solve = Callable[[Site, float, float | None, Path], Rules]


def main(solve: Solve) -> None:
    parser = argparse.ArgumentParser(description="Solve an inputs dataset that export_inputs.py wrote.")
    parser.add_argument("inputs", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--gap", type=float, required=True)
    parser.add_argument("--time-limit", type=float)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    try:
        site = Site(xr.load_dataset(arguments.inputs))
        summary = _summary(solve(site, arguments.gap, arguments.time_limit, arguments.out / "results.nc"))
    except NotExpressedError as error:
        summary = {"status": "not_expressed", "note": str(error)}
    (arguments.out / "summary.json").write_text(json.dumps(summary))


def has_plan(rules: Rules) -> bool:
    """linopy reports a time limit as success even where there is no solution."""
    return rules.model.solver_model.getInfo().primal_solution_status == SolutionStatus.kSolutionStatusFeasible


def _summary(rules: Rules) -> dict[str, Any]:
    highs = rules.model.solver_model
    info, status = highs.getInfo(), highs.getModelStatus()
    if status not in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit):
        return {"status": "failed", "note": highs.modelStatusToString(status)}
    if not has_plan(rules):
        return {"status": "no_plan"}
    cost, finished = info.objective_function_value, status == HighsModelStatus.kOptimal
    linear_bound = cost if finished else None
    both_ways = rules.both_ways()
    return {
        "status": "optimal" if finished else "time_limit",
        "total_cost": cost,
        "bound": linear_bound if rules.model.type == "LP" else info.mip_dual_bound,
        "note": f"relaxed, as it runs both ways at once: {', '.join(both_ways)}" if both_ways else "",
    }
