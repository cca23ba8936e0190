"""The limit on the size of a model, checked before any of it is built."""

from math import ceil, prod

from ies_cli.case.loading.source import CheckedCase
from ies_cli.errors import Fault, InputError

MAX_SIZE = 50_000_000


def check_size(checked: CheckedCase, days: int) -> None:
    case = checked.case
    # Each day of an outage, from each of its starts, is one more scenario.
    outages = sum(len(outage.start) * ceil(outage.hours / 24) for outage in case.outages.values())
    at_a_node = len(case.technologies) + len(case.tariffs) + len(case.used_carriers)
    factors = {
        "scenarios" + " with outages" * bool(outages): len(checked.scenarios) * (1 + outages),
        "days": days,
        "steps": round(24 / case.time.step_hours),
        "technologies, tariffs and carriers at nodes, and links": len(case.nodes) * at_a_node + len(case.links),
    }
    if (size := prod(factors.values())) > MAX_SIZE:
        product = " x ".join(f"{count:,} {name}" for name, count in factors.items())
        message = (
            f"the model is too large: {product} make {size:,}, and the limit is {MAX_SIZE:,}; "
            "take fewer typical days, scenarios or nodes, or a longer step"
        )
        raise InputError(*checked.source.place([Fault(message)]))
