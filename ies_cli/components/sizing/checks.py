"""Sizes that contradict themselves, or the roof that the technologies at a node share."""

from collections.abc import Iterator
from math import ceil

from ies_cli.case.schema import Case
from ies_cli.components.sizing.schema import Sized, further_name
from ies_cli.errors import Fault, KeyPath


def roof_areas(case: Case) -> dict[str, float]:
    """m² by node: the sum over the buildings whose roof is known. A node without any such building is left out."""
    areas: dict[str, float] = {}
    for _, building in sorted(case.buildings.items()):
        if (area := building.total_roof_area) is not None:
            areas[building.node] = areas.get(building.node, 0) + area
    return areas


def roof_faults(case: Case) -> Iterator[Fault]:
    """Plant that is there or has to be built, and does not fit."""
    if not any(part.roof_per_capacity for part in case.technologies.values()):
        return
    for node, area in roof_areas(case).items():
        here = ((name, part) for name, part in sorted(case.technologies.items()) if node in (part.at or [node]))
        least = {name: part.roof_per_capacity * max(part.capacity.existing, part.capacity.min) for name, part in here}
        needs = {name: need for name, need in least.items() if need}
        if sum(needs.values()) > area * (1 + 1e-9):
            message = (
                f"the existing or least capacity of {' and '.join(needs)} takes {sum(needs.values()):,.6g} m² of roof, "
                f"but {node} has {area:,.6g} m²; lower it, raise a roof_area, "
                "or set roof_per_capacity to 0 for plant on the ground"
            )
            yield Fault(message, ("technologies", max(needs, key=lambda name: needs[name]), "capacity"))


def faults(case: Case) -> Iterator[Fault]:
    for section in ("technologies", "links", "networks"):
        for name, part in getattr(case, section).items():
            yield from _sizing(part, (section, name))
    for name, technology in case.technologies.items():
        for key in technology.further_sizes:
            if (taken := further_name(name, key)) in {*case.technologies, *case.links}:
                yield Fault(
                    f"results list it as {taken}, and that name is taken; rename one", ("technologies", name, key)
                )


def _sizing(part: Sized, path: KeyPath) -> Iterator[Fault]:
    if part.lifetime is None:
        for key in ("capex", "capex_curve", "fixed_capex", "capex_per_metre", "embodied_emissions"):
            if getattr(part, key, 0):
                yield Fault(f"{key} needs a lifetime; add for example lifetime: 20", (*path, key))
                break
    if part.capex and part.capex_curve:
        yield Fault("stands in place of capex; remove that, or list it in `without`", (*path, "capex_curve"))
    size = part.capacity
    if size.max is None:
        return
    least = max(size.min - size.existing, size.min_if_built) if size.min > size.existing else 0
    if size.unit_size:
        least = size.unit_size * ceil(least / size.unit_size - 1e-9)
    if size.existing > size.max:
        yield Fault(
            f"{size.max:g} is below the existing {size.existing:g}; max is the total", (*path, "capacity", "max")
        )
    elif size.existing + least > size.max * (1 + 1e-9):
        yield Fault(f"no allowed size lies between min {size.min:g} and max {size.max:g}", (*path, "capacity", "max"))
