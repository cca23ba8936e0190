"""The pages that a report can have, in the order of its tabs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import xarray as xr

from ies_cli.report.blocks import Html
from ies_cli.report.charts import Palette
from ies_cli.report.pages import (
    alternatives,
    coordination,
    fronts,
    montecarlo,
    pareto,
    pathway,
    plan,
    sensitivity,
    sweep,
    value,
    verify,
)
from ies_cli.report.result import Result
from ies_cli.results.pathway.packing import is_pathway


@dataclass(frozen=True)
class Page:
    file: str
    title: str
    blocks: Callable[[Result, Palette], Iterable[Html]]
    tables: tuple[str, ...] = ()
    """CSV files that it reads besides."""
    varies: Callable[[Result], Iterable[str]] = lambda result: ()
    """The paths of the case that the study changes itself, and which so say nothing of where it came from."""
    assumes: Callable[[Result], Html] = lambda result: Html()
    """What it adds to the assumptions, with which every page ends."""
    takes: Callable[[xr.Dataset], bool] = lambda data: True
    """For a file that may hold results of two kinds."""


PAGES = (
    Page("results.nc", "Plan", plan.blocks, takes=lambda data: not is_pathway(data)),
    Page("results.nc", "Pathway", pathway.blocks, takes=is_pathway),
    Page("verify.nc", "Whole year", verify.blocks, varies=verify.varies),
    Page("operation.nc", "Look-ahead", verify.blocks, varies=verify.varies),
    Page("sweep.nc", "Sweep", sweep.blocks, ("shares.csv",), sweep.varies),
    Page("pareto.nc", "Cost and carbon", pareto.blocks),
    Page("montecarlo.nc", "Risk", montecarlo.blocks, assumes=montecarlo.draws),
    Page("sensitivity.nc", "Sensitivity", sensitivity.blocks),
    Page("fronts.nc", "Simulated years", fronts.blocks),
    Page("value.nc", "System value", value.blocks),
    Page("alternatives.nc", "Alternatives", alternatives.blocks),
    Page("coordination.nc", "Several owners", coordination.blocks),
    Page("coordination-plan.nc", "Their schedule", plan.blocks),
)
