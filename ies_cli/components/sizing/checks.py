"""The roof that the technologies at a node share."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.errors import Fault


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
        needs = {
            name: need
            for name, part in sorted(case.technologies.items())
            if node in (part.at or [node])
            and (need := part.roof_per_capacity * max(part.capacity.existing, part.capacity.min))
        }
        if sum(needs.values()) > area * (1 + 1e-9):
            message = (
                f"the existing or least capacity of {' and '.join(needs)} takes {sum(needs.values()):,.6g} m² of roof, "
                f"but {node} has {area:,.6g} m²; lower it, raise a roof_area, "
                "or set roof_per_capacity to 0 for plant on the ground"
            )
            yield Fault(message, ("technologies", max(needs, key=lambda name: needs[name]), "capacity"))
