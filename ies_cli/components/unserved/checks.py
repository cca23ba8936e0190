"""The studies that cannot leave demand unserved."""

from collections.abc import Iterator

from ies_cli.case.schema import Case
from ies_cli.errors import Fault

UNPAID = "would have users pay for energy that they do not get; remove it, and let them curtail by their `response`"


def refusals(case: Case, study: str) -> Iterator[Fault]:
    for name, rules in case.carriers.items() if study == "coordinate" else ():
        for key in ("chance", "unserved_cost"):
            if getattr(rules, key):
                yield Fault(UNPAID, ("carriers", name, key))
