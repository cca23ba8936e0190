"""A front by either method or both, as plans and as a table."""

from dataclasses import replace
from math import isfinite
from time import monotonic
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.loading.source import check_case
from ies_cli.errors import Fault, InputError, KeyPath, check_option
from ies_cli.inputs.arrays import in_currency
from ies_cli.inputs.prepare import Prepared
from ies_cli.model.design import design_on
from ies_cli.results.files.folder import Content, Saved, own_files
from ies_cli.results.points import column_arrays, names_of, points_dataset, points_table
from ies_cli.results.summary import as_json, figures_of, run_record, with_record
from ies_cli.studies.business.points import Appraiser
from ies_cli.studies.pareto import front
from ies_cli.studies.pareto.exact import ExactFront
from ies_cli.studies.pareto.settings import Genetics, check_front
from ies_cli.studies.pathway.myopic import planner_for
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner, refuse_pathway
from ies_cli.studies.year.auto import for_many_designs, on_typical_days

ALGORITHMS = {"exact": ["exact"], "nsga2": ["nsga2"], "both": ["exact", "nsga2"]}
FILES = ("pareto.nc", "pareto.csv")


def pareto_study(
    runner: Runner,
    prepared: Prepared,
    points: int,
    saved: Saved | None,
    algorithm: str,
    compromise: str,
    genetics: Genetics,
    economics: bool = True,
) -> StudyResult:
    runner.start(prepared.checked, prepared.year, FILES, "pareto")
    check_front(points, "--points", compromise)
    check_option("--algorithm", algorithm, algorithm in ALGORITHMS, f"one of {', '.join(ALGORITHMS)}")
    if pathway := prepared.checked.case.pathway:
        asked = {"--design": saved is not None, "NSGA-II": algorithm != "exact"}
        for what in (name for name, is_asked in asked.items() if is_asked):
            refuse_pathway(prepared.checked, what)
        if pathway.foresight == "myopic":
            message = "a front is that of perfect foresight; add --set pathway.foresight=perfect"
            raise InputError(*prepared.checked.source.place([Fault(message, ("pathway", "foresight"))]))
    prepared = for_many_designs(prepared, runner) if algorithm == "exact" else on_typical_days(prepared)
    planner, design = planner_for(prepared, runner), None if saved is None else runner.open_design(saved)
    if design is None and algorithm != "exact":
        _check_nothing_to_build(prepared.inputs)
        design = xr.Dataset()
    fixed = None if design is None else design_on(prepared.inputs, design)
    found: dict[str, list[xr.Dataset]] = {}
    figures: dict[str, Any] = {}
    # NSGA-II goes first, since it may refuse the case.
    for name in ALGORITHMS[algorithm][::-1]:
        started, more = monotonic(), {}
        if name == "nsga2":
            from ies_cli.studies.pareto.genetic import evolve

            plans, more["violating"] = evolve(planner, planner.instance(0, np.inf, fixed), genetics)
        else:
            exact = ExactFront(planner, fixed)
            with runner.interruptible(exact.outcomes.keys):
                exact.search(points, runner.progress.point)
            plans = exact.audited()
        found = {name: plans} | found
        figures = {name: {"points": len(plans), "seconds": round(monotonic() - started, 2), **more}} | figures
        if runner.interrupted:
            break

    objectives = {name: np.array([[p.total_cost, p.emissions] for p in plans], float) for name, plans in found.items()}
    for name, each in objectives.items() if len(found) > 1 else ():
        figures[name]["hypervolume"] = front.hypervolume(each, objectives["exact"])
        figures[name]["distance"] = front.distance(each, objectives["exact"])
    labels = pd.concat([_labels(name, each, compromise) for name, each in objectives.items()], ignore_index=True)
    plans = [plan for each in found.values() for plan in each]
    appraiser = Appraiser(prepared, runner)
    results = [figures_of(plan) | ({"comparison": appraiser.of(plan)} if economics else {}) for plan in plans]
    table = points_table(labels[["point", "algorithm"]].to_dict("records"), results).drop(columns="note")
    for position, name in enumerate(("cost_per_tonne", "compromise", "picked_by"), 7):
        table.insert(position, name, labels[name])
    dataset = points_dataset(results, {"point": labels.point.tolist()}, names_of(prepared))
    units = {"cost_per_tonne": in_currency(prepared.inputs, "$/t")}
    dataset = dataset.assign(column_arrays(labels.drop(columns="point"), "point", lambda name: units.get(name, "1")))
    dataset = planner.described(dataset).assign_attrs(fronts=as_json(figures), compromise_rule=compromise)
    solve = run_record(dataset)["solve"]
    files: dict[str, Content] = {"pareto.nc": dataset, "pareto.csv": table}
    if runner.folder:
        files |= dict.fromkeys(name for name in own_files(runner.folder) if name.startswith("pareto-"))
        for name, plan in zip(labels.point, plans, strict=True):
            files[f"pareto-{name}.nc"] = _on_its_own(plan, prepared, solve)
    return StudyResult(dataset, files, {"fronts": figures, "points": table.to_dict("records")}, appraiser.warnings)


def _check_nothing_to_build(inputs: xr.Dataset) -> None:
    open_sizes = inputs.asset.values[inputs.asset_max > inputs.asset_existing] if "asset" in inputs.dims else []
    if undecided := [*open_sizes, *(["a retrofit"] if "option" in inputs.dims else [])]:
        message = f"nsga2 runs fixed plant, and {', '.join(undecided)} is still to be chosen; give --design RESULT"
        raise InputError(Fault(message, (), "--algorithm"))


def _labels(algorithm: str, points: np.ndarray, rule: str) -> pd.DataFrame:
    picks, (dearer, cleaner) = front.compromises(points), np.diff(points, axis=0).T
    table = pd.DataFrame({"point": [f"{algorithm}-{n + 1:02}" for n in range(len(points))], "algorithm": algorithm})
    table["cost_per_tonne"] = [np.nan, *(dearer / -cleaner)]
    table["compromise"] = table.index == picks[rule]
    table["picked_by"] = [" ".join(name for name in picks if picks[name] == index) for index in table.index]
    return table


def _on_its_own(plan: xr.Dataset, prepared: Prepared, solve: dict[str, Any]) -> xr.Dataset:
    """The plan with the case that it answers: no tax, and its own cap."""
    pathway = prepared.checked.case.pathway
    key, cap = (
        (("pathway", "carbon_budget"), float(plan.carbon_budget))
        if pathway
        else (("carbon_cap",), float(plan.carbon_cap))
    )
    terms: dict[KeyPath, Any] = {("carbon_tax",): 0, key: cap if isfinite(cap) else None}
    if pathway and "carbon_tax" in pathway.set:
        terms["pathway", "set", "carbon_tax"] = None
    source = prepared.checked.source.with_values(terms, ())
    return with_record(plan, replace(prepared, checked=check_case(source)), solve)
