"""A design run through every day of the year."""

import json
from collections.abc import Mapping
from dataclasses import replace
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ies_cli.case.loading.source import Source, check_case
from ies_cli.components import registry
from ies_cli.components.pathway.inputs import with_earlier_of
from ies_cli.components.unserved.results import unserved_energy
from ies_cli.errors import Fault, InputError, KeyPath
from ies_cli.inputs.arrays import DAYS, TIME, Role, hours_a_year, is_outage, with_role
from ies_cli.inputs.prepare import Prepared, prepare
from ies_cli.profiles.year import YearReader
from ies_cli.results.promises import CARBON_CAP, CONSTRAINTS, broken_promises, failure_rates, shortfalls, status_of
from ies_cli.results.summary import as_json, heading
from ies_cli.studies.operation.fixed_design import LoadShedding, flag_names, operate
from ies_cli.studies.runner import Runner

FRESH_DAYS = 500
SHORT = "short_kwh."
VERIFY_FILES = ("verify.nc", "verify.csv", "verify.json")


class Verification(NamedTuple):
    plan: xr.Dataset
    """The fixed design's audited operation through the year."""
    days: pd.DataFrame
    figures: dict[str, Any]


def unseen_days(
    source: Source, reader: YearReader | None = None, samples: int | None = None, seed: int | None = None
) -> Prepared:
    """The case on days and draws that the plan has not seen. Days that are given by hand stay as they are."""
    case, later = check_case(source).case, 1 + (seed or 0)
    seeds = {name: getattr(part, "seed", 0) for name, part in case.technologies.items() if part.is_random}
    values: dict[KeyPath, Any] = {("technologies", name, "seed"): own + later for name, own in seeds.items()}
    time = source.data.get("time", {})
    if sampled := case.uncertainty.sampled:
        fresh = {"method": "resample", "count": samples or FRESH_DAYS, "seed": sampled.seed + later}
        values["uncertainty", "sampled"] = fresh
    elif samples:
        message = "is for a case with uncertainty.sampled; this one is run on all its days"
        raise InputError(Fault(message, (), "--samples"))
    elif isinstance(time, Mapping) and "days" not in time:
        every_day = {key: value for key, value in time.items() if key != "clustering"} | {"typical_days": "all"}
        source = replace(source, data=source.data | {"time": every_day})
    return prepare(check_case(source.with_values(values, ())), reader)


def verified(runner: Runner, design: xr.Dataset, prepared: Prepared) -> Verification:
    began, inputs = monotonic(), with_earlier_of(design, prepared.inputs)
    prepared = replace(prepared, inputs=inputs)
    if any(((inputs[name] > 0) & (inputs[name] < 1)).any() for name in with_role(inputs, Role.RISK)):
        # Spending the allowance would say nothing of the design, so here it keeps its promises whenever it can.
        plan = LoadShedding(prepared, design, runner).plan()
    else:
        plan = operate(prepared, design, runner)
    solve = {"status": plan.attrs["status"], "seconds": round(monotonic() - began, 2)}
    return judged(runner.described(plan, prepared, None, **solve), design, prepared, {})


def judged(plan: xr.Dataset, design: xr.Dataset, prepared: Prepared, more: dict[str, Any]) -> Verification:
    """A year's operation, set beside what the design's own plan foresaw."""
    missed = shortfalls(plan)
    broken = broken_promises(missed, float(plan.emissions), float(prepared.inputs.carbon_cap))
    missed.pop(CONSTRAINTS, None)
    dropped = missed.pop("demand", xr.zeros_like(plan.vented)) + missed.pop("outage", 0)
    earlier = json.loads(design.attrs["input_hashes"])
    changed = sorted(name for name, digest in prepared.year.hashes.items() if earlier.get(name) != digest)
    figures = _figures(plan, design, prepared, dropped, broken) | _days_missed(plan, missed)
    figures |= {"changed_inputs": changed, **more}
    for own in registry.hooks("results.figures_on_the_year", plan):
        figures |= own(plan)
    if rates := failure_rates(plan, with_interval=True):
        figures["reliability"] = rates
    plan = plan.assign_attrs(verify=as_json(figures), status=figures["status"])
    return Verification(plan, _by_day(plan, dropped, missed), figures)


def _figures(
    plan: xr.Dataset, design: xr.Dataset, prepared: Prepared, dropped: xr.DataArray, broken: list[str]
) -> dict[str, Any]:
    cost, predicted = float(plan.total_cost), float(design.total_cost)
    energy = (dropped * hours_a_year(plan)).sum([*TIME, "node"])
    short = dropped.max(["node", "carrier"]) > 0
    in_outage = is_outage(plan)
    return {
        **heading(prepared),
        "status": status_of(broken, plan.attrs["status"]),
        "serves_all": not broken,
        "broken": broken,
        "total_cost": cost,
        "gap": float(plan.gap),
        "predicted_cost": predicted,
        "cost_error": (cost - predicted) / abs(predicted) if predicted else np.nan,
        "emissions": float(plan.emissions),
        "predicted_emissions": float(design.emissions),
        "over_cap": CARBON_CAP in broken,
        "costs": plan.cost.to_series().to_dict(),
        "hours": float(plan.day_weight.sum()) * 24,
        **({"fresh_days": sampled.count} if (sampled := prepared.checked.case.uncertainty.sampled) else {}),
        "unserved_energy": float(energy.sum()),
        "allowed_unserved_energy": max(round(unserved_energy(plan) - float(energy.sum()), 3), 0.0),
        "unserved_by_carrier": {name: kwh for name, kwh in energy.to_series().items() if kwh},
        "unserved_hours": float((short * hours_a_year(plan)).sum()),
        "largest_shortfall": float(dropped.max()),
        "days_short": plan.day.values[(short & ~in_outage).any(["scenario", "hour"])].tolist(),
        "days_with_failed_outage": plan.day.values[(short & in_outage).any(["scenario", "hour"])].tolist(),
    }


def _days_missed(plan: xr.Dataset, missed: dict[str, xr.DataArray]) -> dict[str, list[str]]:
    days = {name: plan.day.values[kwh.any(set(kwh.dims) - {"day"})].tolist() for name, kwh in missed.items()}
    return {
        f"days_with_{name}_short": days.get(name, [])
        for name in flag_names()
        if name not in ("demand", "outage", CONSTRAINTS)
    }


def _by_day(plan: xr.Dataset, dropped: xr.DataArray, missed: dict[str, xr.DataArray]) -> pd.DataFrame:
    energy = (dropped.sum(["hour", "node"]) * plan.step_hours).to_series().unstack("carrier", sort=False)
    table = energy.add_prefix("unserved_kwh.")
    table["largest_shortfall_kw"] = dropped.max(["hour", "node", "carrier"]).to_series()
    for kwh in missed.values():
        (owner,) = set(kwh.dims) - set(DAYS)
        for name in plan.indexes[owner]:
            table[SHORT + name] = kwh.sel({owner: name}).transpose(*DAYS).to_series()
    return table.reset_index()
