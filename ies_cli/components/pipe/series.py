"""What shows only once the candidates are laid and the peaks are known."""

from collections import defaultdict
from collections.abc import Iterator

from ies_cli.case.checks.supply import supplied_by_chains
from ies_cli.case.schema import Case
from ies_cli.components.pipe.checks import consumers
from ies_cli.components.pipe.offer import candidates_of, capacities, peaks
from ies_cli.errors import Fault, InputError
from ies_cli.formatting import number, some_of
from ies_cli.profiles.year import Year

MAX_CANDIDATES = 5_000
MOST_NAMED = 20


def faults(case: Case, year: Year) -> Iterator[Fault]:
    """What only leaves buildings to their own supply joins the year's warnings."""
    for name in case.pipes:
        try:
            for message, is_fatal in _obstacles(case, year, name):
                if is_fatal:
                    yield Fault(message, ("pipes", name))
                else:
                    year.warnings.append(Fault(message, ("pipes", name)))
        except InputError as error:
            yield Fault(f"along streets, it {error}", ("pipes", name))


def _obstacles(case: Case, year: Year, name: str) -> Iterator[tuple[str, bool]]:
    pipes, candidates, wanted = case.pipes[name], candidates_of(case, name), consumers(case, name)
    if (count := len(candidates.routes) * len(pipes.plants)) > MAX_CANDIDATES:
        limit = f"has {count:,} candidates, counted for each plant, and the limit is {MAX_CANDIDATES:,}"
        yield f"{limit}; clip the streets, or take fewer buildings or plants", True
        return
    yield from ((note, False) for note in candidates.notes)
    own, peak = supplied_by_chains(case, through_pipes=False), peaks(case, year, pipes.carrier)
    needy = {node for node, must in wanted.items() if must or (peak[node] and (pipes.carrier, node) not in own)}
    largest, kw = max(capacities(pipes).items(), key=lambda pair: pair[1])
    too_small = f"the largest diameter, {largest}, carries {number(kw)} kW"
    reasons = {node: f"the peak is higher, and {too_small}" for node in wanted if peak[node] > kw}
    reasons |= {node: "there is no position" for node in wanted if node not in case.positions} | candidates.out_of_reach
    alike = defaultdict(list)
    for node, reason in sorted(reasons.items()):
        alike[reason, node in needy].append(node)
    for (reason, is_needy), nodes in alike.items():
        stakes = ", which must connect or has no supply of its own" * is_needy
        yield f"cannot reach {some_of(nodes, MOST_NAMED)}{stakes}: {reason}", is_needy
    outlets = sum(route.start[0] == "plant" or route.end[0] == "plant" for route in candidates.routes)
    for served, is_needy in ((needy, True), (set(wanted), False)):
        if (total := pipes.diversity * sum(peak[node] for node in served - set(reasons))) > kw * outlets:
            yield f"{too_small}, and the buildings need over {number(total)} kW; offer a larger one", is_needy
            break
