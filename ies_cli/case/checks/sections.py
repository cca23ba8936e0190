"""The names in `outages` and `coordination`, checked against the rest of the case."""

from collections.abc import Iterator

from ies_cli.case.coordination import SECTION
from ies_cli.case.schema import Case
from ies_cli.errors import Fault, did_you_mean


def outage_faults(case: Case) -> Iterator[Fault]:
    step = case.time.step_hours
    for name, outage in case.outages.items():
        path = ("outages", name)
        if not outage.failing(case.tariffs):
            yield Fault("the case has no tariff for electricity; name the tariffs that fail", (*path, "tariffs"))
        for tariff in sorted(set(outage.tariffs or ()) - set(case.tariffs)):
            yield Fault(f"there is no tariff {tariff}; {did_you_mean(tariff, case.tariffs)}", (*path, "tariffs"))
        for key in ("critical_share", "value_of_lost_load"):
            for carrier in given if isinstance(given := getattr(outage, key), dict) else ():
                if carrier not in case.used_carriers:
                    hint = did_you_mean(carrier, case.used_carriers)
                    yield Fault(f"nothing uses this carrier; {hint}", (*path, key, carrier))
        if outage.hours % step:
            yield Fault(f"must be a whole number of steps of {step:g} h", (*path, "hours"))
        if "start" in outage.model_fields_set and any(hour % step for hour in outage.start):
            yield Fault(f"must fall on the beginning of a step of {step:g} h", (*path, "start"))


def coordination_faults(case: Case) -> Iterator[Fault]:
    terms, owner = case.coordination, dict[str, str]()
    for area, nodes in terms.areas.items():
        for node in nodes:
            if node not in case.nodes:
                yield Fault(f"there is no node {node}; {did_you_mean(node, case.nodes)}", (SECTION, "areas", area))
            elif owner.setdefault(node, area) != area:
                yield Fault(f"{node} is already in {owner[node]}; a node has one owner", (SECTION, "areas", area))
    if terms.areas and (left := sorted(set(case.nodes) - set(owner))):
        yield Fault(f"no area has {', '.join(left)}; put every node in one", (SECTION, "areas"))
    if terms.shares and set(terms.shares) != set(areas := terms.nodes_by_area(case.nodes)):
        yield Fault(f"needs one share for each of {', '.join(areas)}, and no other", (SECTION, "shares"))
    elif terms.shares and abs((total := sum(terms.shares.values())) - 1) > 1e-3:
        yield Fault(f"these add up to {total:g}, not 1", (SECTION, "shares"))
    demanded = sorted({carrier for building in case.buildings.values() for carrier in building.carriers})
    selling = [name for name, tariff in case.tariffs.items() if tariff.price is not None]
    for carrier, sale in terms.prices.items():
        path = (SECTION, "prices", carrier)
        if carrier not in demanded:
            yield Fault(f"no building has a demand for this carrier; {did_you_mean(carrier, demanded)}", path)
        if sale.tariff and sale.tariff not in selling:
            hint = did_you_mean(sale.tariff, selling)
            yield Fault(f"there is no tariff {sale.tariff} with a price; {hint}", (*path, "tariff"))
