"""Why a pathway has no plan."""

from collections.abc import Mapping

import numpy as np

from ies_cli.components.pathway.checks import BUDGET as INVESTMENT_BUDGET
from ies_cli.formatting import number
from ies_cli.model.pathway.stacked import BUDGET, PathwayModel
from ies_cli.results.diagnosis import keys_at_odds, may_have_a_plan, missed_by, why_infeasible, without_rows
from ies_cli.solve.problem import Problem


def why_no_pathway(model: PathwayModel, problem: Problem, limits: Mapping[str, np.ndarray]) -> str:
    if limits and (found := at_odds(problem, limits, model.stages[-1].period.end - model.stages[0].period.year)):
        return f"no pathway can meet the demand and keep to {found}"
    for stage in model.stages:
        alone = without_rows(stage.model.base, stage.model.limits.values())
        if not may_have_a_plan(alone):
            return f"in {stage.period.year}, {why_infeasible(stage.model, alone, np.inf)}"
    return (
        "each period has a plan by itself, but no pathway leads through all of them: what an earlier one has to build "
        "stays, and a later one cannot take it; look for a capacity.max or a roof that shrinks, or for must_take"
    )


def at_odds(problem: Problem, limits: Mapping[str, np.ndarray], years: int) -> str:
    """The keys in the way; and for a single one, by how much it is missed."""
    needed = keys_at_odds(limits, problem)
    text = " together with ".join(needed).replace(f"constraints.{INVESTMENT_BUDGET}", f"pathway.{INVESTMENT_BUDGET}")
    if len(needed) != 1 or not needed[0].startswith(("carbon_cap", "constraints", BUDGET)):
        return text
    if not (missed := missed_by(problem, limits[needed[0]])):
        return text
    amount = f"{number(missed * years)} t" if needed[0] == BUDGET else number(missed)
    return f"{text}; it is missed by {amount}" + " t a year" * needed[0].startswith("carbon_cap")
