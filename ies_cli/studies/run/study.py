"""The cheapest plan for a case, and all that is said of it."""

import json
from collections.abc import Callable

import xarray as xr

from ies_cli.components.tariff.results import bill_table
from ies_cli.errors import Fault, InputError
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.economics.business_case import cash_flow_table
from ies_cli.results.economics.levelised import technology_table
from ies_cli.results.economics.life_cycle import life_cycle_table
from ies_cli.results.economics.shadow_prices import price_table
from ies_cli.results.files.folder import Content
from ies_cli.results.network import as_geojson, pipe_table
from ies_cli.results.pathway.packing import is_pathway, unpacked
from ies_cli.results.pathway.stock import stock_table
from ies_cli.results.pathway.summary import by_period, period_table
from ies_cli.results.summary import run_record, summary_of, with_run
from ies_cli.results.tables import capacity_table, cost_table, dispatch_table, energy_table
from ies_cli.studies.operation.verify import VERIFY_FILES
from ies_cli.studies.pathway.myopic import MyopicPlanner
from ies_cli.studies.result import StudyResult
from ies_cli.studies.run.economics import with_economics
from ies_cli.studies.run.refine import plan_and_verify
from ies_cli.studies.run.stochastic_value import with_stochastic_value
from ies_cli.studies.runner import Runner, refuse_pathway

TABLES = {
    "capacity.csv": capacity_table,
    "costs.csv": cost_table,
    "energy.csv": energy_table,
    "bills.csv": bill_table,
    "dispatch.csv": dispatch_table,
}


def _in_nominal_money(plan: xr.Dataset) -> Content:
    return cash_flow_table(plan, nominal=True) if "nominal" in json.loads(plan.attrs["business_case"]) else None


# Each with the array that a plan needs for it.
FURTHER_TABLES: dict[str, tuple[str, Callable[[xr.Dataset], Content]]] = {
    "cash_flow.csv": ("cash_flow", cash_flow_table),
    "cash_flow_nominal.csv": ("cash_flow", _in_nominal_money),
    "life_cycle.csv": ("life_cycle_cost", life_cycle_table),
    "prices.csv": ("marginal_price", price_table),
    "technologies.csv": ("asset_levelised_cost", technology_table),
}
MAP_FILES = ("pipes.csv", "network.geojson")
OF_A_PATHWAY = {"pathway.csv": stock_table, "periods.csv": period_table}


def run_study(
    runner: Runner,
    prepared: Prepared,
    verify: bool,
    refine: bool,
    stochastic_value: bool,
    economics: bool,
    prices: bool | None,
) -> StudyResult:
    names = ["results.nc", "summary.json", *TABLES, *FURTHER_TABLES, *VERIFY_FILES * (verify or refine)]
    is_mapped = "node_x" in prepared.inputs
    runner.start(
        prepared.checked, prepared.year, [*names, *MAP_FILES * is_mapped, *[*OF_A_PATHWAY] * bool(prepared.periods)]
    )
    for flag, is_given in (("--stochastic-value", stochastic_value), ("--prices", prices)):
        if is_given:
            refuse_pathway(prepared.checked, flag)
    if stochastic_value and len(prepared.year.scenarios) < 2:
        raise InputError(Fault("needs scenarios, and the case has none under `uncertainty`", (), "--stochastic-value"))
    (planner, plan), year = plan_and_verify(runner, prepared, verify, refine)
    if isinstance(planner, MyopicPlanner) and not runner.interrupted:
        with runner.interruptible():
            plan = planner.with_regret(plan)
    plan = with_economics(planner, plan, economics, prices)
    if stochastic_value and not runner.interrupted:
        plan = with_stochastic_value(planner, plan)
    plan = with_run(plan, solve=run_record(plan)["solve"] | {"interrupted": runner.interrupted})
    checked = plan.assign_attrs(verify=year.plan.attrs["verify"]) if year else plan
    summary = summary_of(checked)
    files: dict[str, Content] = {"results.nc": plan, "summary.json": summary}
    if runner.folder:
        files |= _tables(plan, is_mapped)
    # Without a check of its own, those of an earlier run go: they are of another design.
    files |= dict(zip(VERIFY_FILES, year or [None] * 3, strict=True))
    return StudyResult(checked, files, summary)


def _tables(plan: xr.Dataset, is_mapped: bool) -> dict[str, Content]:
    """A pathway has those of each period one below the other, and the map of the last."""
    periods = unpacked(plan) if is_pathway(plan) else {}

    def of_each(table: Callable[[xr.Dataset], Content]) -> Content:
        return by_period(periods, table) if periods else table(plan)

    files = {name: of_each(table) for name, table in TABLES.items()}
    files |= {name: table(plan) if needed in plan else None for name, (needed, table) in FURTHER_TABLES.items()}
    files |= {name: table(plan) if periods else None for name, table in OF_A_PATHWAY.items()}
    maps = (of_each(pipe_table), as_geojson(periods[max(periods)] if periods else plan)) if is_mapped else (None, None)
    return files | dict(zip(MAP_FILES, maps, strict=True))
