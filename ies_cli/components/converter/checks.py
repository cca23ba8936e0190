"""Rules that join several keys of a converter."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.converter.schema import Converter, Mode
from ies_cli.errors import Fault, KeyPath

ON_OFF_KEYS = ("max_starts_per_day", "start_cost", "min_up_hours", "min_down_hours")


def faults(case: Case) -> Iterator[Fault]:
    for name, converter in case.of_type(Converter).items():
        path = ("technologies", name)
        for keys, way in converter.ways.items():
            yield from _carrier_faults(way, way.input or converter.input, (*path, *keys))
        if converter.modes and converter.part_load:
            yield Fault("holds for one way of running, and this has modes; remove one of the two", (*path, "part_load"))
        if converter.one_mode_a_step and not converter.modes:
            yield Fault("has no effect without modes; add them, or remove it", (*path, "one_mode_a_step"))
        for key in () if converter.is_switched else ON_OFF_KEYS:
            if getattr(converter, key) != Converter.model_fields[key].default:
                yield Fault(
                    "needs a min_load: without one the plant can idle at zero and never has to start", (*path, key)
                )
        if converter.commitment == "units":
            yield from _unit_faults(converter, path)


def _carrier_faults(way: Converter | Mode, source: str, path: KeyPath) -> Iterator[Fault]:
    if source == way.output:
        yield Fault("is the same carrier as the input", (*path, "output"))
    for carrier in sorted({source, way.output} & set(way.byproducts)):
        yield Fault("a byproduct must differ from the input and the output", (*path, "byproducts", carrier))
    taken = {source, way.output, *way.byproducts}
    for key, carrier in way.further_inputs.items():
        if carrier in taken:
            yield Fault("a further input must differ from the input, the output and the byproducts", (*path, *key))
        taken.add(carrier)


def _unit_faults(converter: Converter, path: KeyPath) -> Iterator[Fault]:
    unit, existing = converter.capacity.unit_size, converter.capacity.existing
    if unit is None:
        message = "needs the size of a unit, as in capacity: {existing: 600, max: 600, unit_size: 200}"
        yield Fault(message, (*path, "commitment"))
    elif abs(existing / unit - round(existing / unit)) > 1e-6:
        message = (
            f"{existing:g} is no whole number of units of {unit:g}; make plant of another size a technology of its own"
        )
        yield Fault(message, (*path, "capacity", "existing"))
