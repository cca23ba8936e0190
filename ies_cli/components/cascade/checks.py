"""Carriers that cannot serve each other."""

from collections.abc import Iterator

from ies_cli.case.carriers import WARM
from ies_cli.case.schema import Case
from ies_cli.errors import Fault, did_you_mean


def global_faults(case: Case) -> Iterator[Fault]:
    for name, rules in case.carriers.items():
        path, own = ("carriers", name, "serves"), rules.temperature
        for served in rules.serves or ():
            other = case.carriers[served].temperature if served in case.carriers else None
            if served not in case.used_carriers:
                yield Fault(f"nothing uses {served}; {did_you_mean(served, case.used_carriers)}", path)
            elif own is not None and other is not None and (own < other if other > WARM else own > other):
                yield Fault(f"{own:g} °C cannot serve {served} at {other:g} °C; that takes a converter", path)
            elif served in case.serving(name):
                yield Fault(f"{served} serves {name} in turn; make them one carrier, or remove one of the two", path)
