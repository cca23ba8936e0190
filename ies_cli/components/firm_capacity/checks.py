"""The names under a carrier's `firm`."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.pipe.checks import consumers
from ies_cli.components.storage.schema import Storage
from ies_cli.errors import Fault, did_you_mean


def global_faults(case: Case) -> Iterator[Fault]:
    for carrier, rules in case.carriers.items():
        if not rules.firm:
            continue
        path, carriers = ("carriers", carrier, "firm"), set(case.serving(carrier))
        if not any(carriers & set(building.carriers) for building in case.buildings.values()):
            yield Fault(f"goes by the buildings' peak, and none has a demand for {carrier}", path)
        for name, pipes in case.pipes.items():
            if pipes.carrier in carriers and not all(consumers(case, name).values()):
                yield Fault(
                    f"needs to know who connects to {name}; give it connect: all, or each building its own", path
                )
        plant = [
            name for name, part in case.technologies.items() if carriers & {*part.gives.values(), *part.holds.values()}
        ]
        tariffs = [
            name for name, tariff in case.tariffs.items() if tariff.carrier in carriers and tariff.price is not None
        ]
        for name, share in rules.firm.credit.items():
            if name not in plant + tariffs:
                hint = did_you_mean(name, plant + tariffs)
                yield Fault(f"no technology or tariff of this name gives {carrier}; {hint}", (*path, "credit", name))
            elif (
                share
                and isinstance(part := case.technologies.get(name), Storage)
                and part.power
                and not part.power.min_hours
            ):
                yield Fault("could be met by kW without kWh; give the store a power.min_hours", (*path, "credit", name))
            elif share and name not in plant and case.tariffs[name].max_import is None:
                yield Fault("is a share of the tariff's max_import; give it one", (*path, "credit", name))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for carrier, rules in case.carriers.items() if study == "coordinate" else ():
        if rules.firm:
            yield Fault("is a reserve that areas would have to share out; remove it", ("carriers", carrier, "firm"))
