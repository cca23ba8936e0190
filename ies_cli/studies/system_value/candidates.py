"""The things whose worth is asked for: technologies, groups of links, and retrofit measures."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse
from xarray import DataArray, Dataset

from ies_cli.components.link.network import network_links
from ies_cli.components.link.schema import Link
from ies_cli.components.retrofit.choices import EnvelopeChoice, all_choices
from ies_cli.components.retrofit.envelope import ELEMENTS, NONE
from ies_cli.components.retrofit.inputs import scheme_costs
from ies_cli.components.sizing.inputs import CAPACITY
from ies_cli.components.sizing.model import capacity_of
from ies_cli.components.sizing.schema import Sized, Technology
from ies_cli.errors import Fault, InputError, did_you_mean
from ies_cli.solve.problem import Problem
from ies_cli.studies.planner import Planner

# Where the optimum gives no size to go by, a store's curve spans so many hours of peak demand.
STORAGE_HOURS = 4


@dataclass(frozen=True)
class Plant:
    """Assets whose new capacity is added up."""

    name: str
    kind: str
    unit: str
    assets: np.ndarray
    columns: np.ndarray
    existing: float
    most: float
    typical: float
    """A size at which it would matter."""
    part: Sized

    def amount(self, x: np.ndarray) -> float:
        return max(float(x[self.columns].sum()) - self.existing, 0)


@dataclass(frozen=True)
class Measure:
    """One retrofit group or envelope element, in every building that has it."""

    name: str
    columns: dict[str, list[int]] = field(default_factory=dict)
    """The options that have each level."""
    owners: dict[str, set[str]] = field(default_factory=dict)
    annual_cost: dict[int, float] = field(default_factory=dict)
    kind: str = "retrofit"


Candidate = Plant | Measure


def with_total(problem: Problem, columns: Sequence[int] | np.ndarray, total: float) -> Problem:
    row = np.bincount(np.array(columns, int), minlength=problem.size) * 1.0
    return problem.with_rows(sparse.csr_array(row[None]), total, total)


def least_sizes(inputs: Dataset, plant: Plant) -> DataArray:
    """The plant's own `capacity.min` is set aside, as it would rule out the benchmark."""
    own = np.isin(np.arange(inputs.sizes["asset"]), plant.assets)
    return inputs.asset_min.where(~own, inputs.asset_existing)


def without_minimum(planner: Planner, problem: Problem, plant: Plant) -> Problem:
    least = least_sizes(planner.model.inputs, plant)
    floor = planner.model.by_column({CAPACITY: least, "built": least > planner.model.inputs.asset_existing}, np.inf)
    return replace(problem, lower=np.minimum(problem.lower, floor))


def candidates_of(planner: Planner, names: Sequence[str] = ()) -> list[Candidate]:
    """All that the case leaves open, or those named. A single link can be named too."""
    case = planner.prepared.checked.case
    groups = {name: list(network_links(case, name)) for name in sorted(case.networks)}
    laid = {link for links in groups.values() for link in links}
    for name, link in sorted(case.links.items()):
        if name not in laid:
            groups.setdefault(f"{link.carrier} links", []).append(name)
    plant = [_plant(planner, name, [name], case.technologies[name]) for name in sorted(case.technologies)]
    plant += [_plant(planner, name, links, case.links[links[0]]) for name, links in groups.items()]
    candidates: list[Candidate] = [*(each for each in plant if each.most > 0), *_measures(planner)]
    if not names:
        return candidates
    known: dict[str, Candidate] = {
        name: _plant(planner, name, [name], case.links[name]) for name in names if name in case.links
    }
    known |= {candidate.name: candidate for candidate in candidates}
    full = {name: f"{name} has no room for new capacity" for name in case.technologies}
    if wrong := [full.get(n) or f"there is no {n}; {did_you_mean(n, known)}" for n in names if n not in known]:
        raise InputError(*(Fault(message, (), "--technology") for message in wrong))
    return [known[name] for name in dict.fromkeys(names)]


def _plant(planner: Planner, name: str, members: list[str], part: Technology | Link) -> Plant:
    inputs, is_link = planner.model.inputs, isinstance(part, Link)
    assets = np.flatnonzero(np.isin(inputs.asset_name, members) & ((inputs.asset_node == "") == is_link))
    existing, most = (inputs[key].values[assets] for key in ("asset_existing", "asset_max"))
    if "roof_area" in inputs and not is_link and inputs.asset_roof.values[assets].all():
        roofs = inputs.roof_area.sel(node=inputs.asset_node.values[assets]).values
        most = np.minimum(most, roofs / inputs.asset_roof.values[assets])
    room = (most - existing).clip(min=0)
    if unit := part.capacity.unit_size:
        room = np.floor(room / unit + 1e-9) * unit
    peaks = inputs.demand.sum("building").max(..., keep_attrs=False) if "demand" in inputs else DataArray(0.0)
    carrier = part.carrier if isinstance(part, Link) else part.carriers[0]
    own = inputs.demand.sel(carrier=carrier).sum("building").max() if "demand" in inputs else peaks
    typical = (float(own) or float(peaks) or 1) * (STORAGE_HOURS if part.size_unit == "kWh" else 1)
    columns = capacity_of(planner.model, DataArray(assets)).values
    kind = "links" if is_link else "technology"
    return Plant(name, kind, part.size_unit, assets, columns, float(existing.sum()), float(room.sum()), typical, part)


def _measures(planner: Planner) -> list[Measure]:
    model, case = planner.model, planner.prepared.checked.case
    if "option" not in model.inputs.dims:
        return []
    columns = iter(model.variables["option_taken"].labels.values.tolist())
    measures: dict[str, Measure] = {}
    for choice in all_choices(case):
        by_element = scheme_costs(case, choice) if isinstance(choice, EnvelopeChoice) else None
        for position, (option, scheme) in enumerate(choice.options.items()):
            column = next(columns)
            if by_element is None:
                parts = [(choice.group, option, float(model.base.cost[column]))]
            else:
                parts = list(zip(ELEMENTS, scheme, by_element[position], strict=True))  # type: ignore[call-overload]
            for name, level, cost in parts:
                if level != NONE:
                    measure = measures.setdefault(name, Measure(name))
                    measure.columns.setdefault(level, []).append(column)
                    measure.owners.setdefault(level, set()).add(f"{choice.owner} / {choice.group}")
                    measure.annual_cost[column] = cost
    return [measures[name] for name in sorted(measures)]
