"""Rules that join several keys of a converter."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.components.converter.schema import Converter
from ies_cli.errors import Fault


def faults(case: Case) -> Iterator[Fault]:
    for name, converter in case.of_type(Converter).items():
        path = ("technologies", name)
        if converter.input == converter.output:
            yield Fault("is the same carrier as the input", (*path, "output"))
        for carrier in sorted({converter.input, converter.output} & set(converter.byproducts)):
            yield Fault("a byproduct must differ from the input and the output", (*path, "byproducts", carrier))
        message = "needs a min_load: without one the plant can idle at zero and never has to start"
        if converter.max_starts_per_day is not None and not converter.min_load:
            yield Fault(message, (*path, "max_starts_per_day"))
        if converter.start_cost and not converter.min_load:
            yield Fault(message, (*path, "start_cost"))
