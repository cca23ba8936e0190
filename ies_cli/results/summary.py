"""The headline figures of a plan, and the record of where a result came from."""

import json
import platform
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from math import inf, isfinite
from typing import Any

import xarray as xr

from ies_cli.components import registry
from ies_cli.components.sizing.results import installed
from ies_cli.inputs.prepare import Prepared
from ies_cli.results.network import network_figures
from ies_cli.results.promises import failure_rates
from ies_cli.version import VERSION

FORMAT = 1
ECONOMICS = ("business_case", "prices")
LIBRARIES = ("linopy", "highspy", "xarray", "numpy", "pandas", "tsam", "pvlib")


def as_json(data: Any, indent: int | None = None) -> str:
    """JSON has no infinity, so what is not finite becomes null."""

    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: finite(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [finite(item) for item in value]
        return None if isinstance(value, float) and not isfinite(value) else value

    return json.dumps(finite(data), indent=indent, ensure_ascii=False)


def with_record(result: xr.Dataset, prepared: Prepared, solve: dict[str, Any]) -> xr.Dataset:
    """The result with its case and its run as attributes: JSON text, because NetCDF refuses null and flattens lists."""
    run = {"time": prepared.describe_time(), "solve": solve, "warnings": list(map(str, prepared.year.warnings))}
    if calibration := prepared.year.calibrations():
        run["calibration"] = calibration
    return result.assign_attrs(_provenance(prepared), run=as_json(run))


@cache
def _versions() -> dict[str, str]:
    return {"ies": VERSION, "python": platform.python_version()} | {name: version(name) for name in LIBRARIES}


def _provenance(prepared: Prepared) -> dict[str, Any]:
    case = prepared.checked.case.model_dump(mode="json", exclude_none=True, warnings=False)
    versions = _versions()
    return {
        "format": FORMAT,
        "name": prepared.checked.name,
        "case": as_json(case | {"name": prepared.checked.name}),
        "case_as_written": as_json(prepared.checked.source.data),
        "from_presets": as_json(sorted(prepared.checked.source.inherited)),
        "case_file": str(prepared.checked.source.path.resolve()),
        "input_hashes": as_json(prepared.year.hashes),
        "versions": as_json(versions | dict.fromkeys(registry.added, "an added component")),
    }


def heading(prepared: Prepared) -> dict[str, Any]:
    """What every summary begins with."""
    return {"format": FORMAT, "name": prepared.checked.name, "currency": prepared.checked.case.currency}


def run_record(result: xr.Dataset) -> dict[str, Any]:
    """How a result was made: its days, its solve and its warnings."""
    return json.loads(result.attrs["run"])


def with_run(result: xr.Dataset, **entries: Any) -> xr.Dataset:
    return result.assign_attrs(run=as_json(run_record(result) | entries))


def with_warning(result: xr.Dataset, warning: str) -> xr.Dataset:
    return with_run(result, warnings=[*run_record(result)["warnings"], warning])


def design_of(plan: xr.Dataset) -> dict[str, Any]:
    capacity: dict[str, dict[str, float]] = {}
    links: dict[str, float] = {}
    if "asset" in plan.dims:
        sizes = (each.values.tolist() for each in (plan.asset_name, plan.asset_node, installed(plan)))
        for name, node, size in zip(*sizes, strict=True):
            (capacity.setdefault(node, {}) if node else links)[name] = round(size, 6)
    retrofit: dict[str, dict[str, str]] = {}
    if "option" in plan.dims:
        taken = plan.option_taken.values > 0.5
        names = (plan[f"option_{name}"].values[taken].tolist() for name in ("building", "group", "name"))
        for building, group, option in zip(*names, strict=True):
            retrofit.setdefault(building, {})[group] = option
    return {"capacity": dict(sorted(capacity.items())), "links": links, "retrofit": retrofit}


def cost_items(plan: xr.Dataset) -> Iterator[tuple[str, str, float]]:
    """The part, the owner and the cost a year of each."""
    return zip(*(plan.variables[f"item_{key}"].values.tolist() for key in ("part", "name", "cost")), strict=True)


def costs_by_name(plan: xr.Dataset) -> dict[str, float]:
    """Under PART.NAME, for all nodes together."""
    costs: dict[str, float] = {}
    for part, name, cost in cost_items(plan):
        if name:
            costs[f"{part}.{name}"] = costs.get(f"{part}.{name}", 0) + cost
    return costs


def figures_of(plan: xr.Dataset) -> dict[str, Any]:
    headline = {name: float(plan[name]) for name in ("total_cost", "bound", "gap", "emissions")}
    costs = dict(zip(plan.cost_part.values.tolist(), plan.cost.values.tolist(), strict=True))
    if "pathway" in plan.attrs:
        return {"status": plan.attrs["status"], **headline, "costs": costs, **json.loads(plan.attrs["pathway"])}
    more = {"reliability": failure_rates(plan), "networks": network_figures(plan)}
    if "life_cycle_cost" in plan:
        headline["life_cycle_cost"] = float(plan.life_cycle_cost)
        more["present_values"] = plan.part_present_value.to_series().to_dict()
    for figures in registry.hooks("results.figures", plan)[::-1]:
        more |= figures(plan)
    return {
        "status": plan.attrs["status"],
        **headline,
        "costs": costs,
        **design_of(plan),
        **{name: found for name, found in more.items() if found},
    }


def gap_share_of_saving(plan: xr.Dataset) -> float | None:
    """Most of the total is often a bill that no decision changes, so this says more than the gap of the total."""
    saving = json.loads(plan.attrs.get("business_case", "{}")).get("annual_saving") or 0
    share = float(plan.total_cost - plan.bound) / saving if saving > 0 else inf
    return round(share, 9) if isfinite(share) else None


def summary_of(plan: xr.Dataset) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "name": plan.attrs["name"],
        "currency": json.loads(plan.attrs["case"]).get("currency"),
        **figures_of(plan),
        # For a pathway, those of its first period.
        **{name: float(plan[name].values.flat[0]) for name in ("carbon_tax", "carbon_cap")},
        **{name: json.loads(plan.attrs[name]) for name in ECONOMICS if name in plan.attrs},
        **({"gap_share_of_saving": gap_share_of_saving(plan)} if "business_case" in plan.attrs else {}),
        **run_record(plan),
        **({"verify": json.loads(plan.attrs["verify"])} if "verify" in plan.attrs else {}),
    }
