"""The names and terms of `business_case`, checked against the rest of the case."""

from collections.abc import Iterable, Iterator

from ies_cli.case.business import ANY
from ies_cli.case.schema import Case
from ies_cli.components.link.network import under_their_networks_terms
from ies_cli.errors import Fault, KeyPath, did_you_mean

SECTION = "business_case"
BOUGHT = "technology, link, network, retrofit group or envelope"


def global_faults(case: Case) -> Iterator[Fault]:
    terms, plant, bought = (
        case.business_case,
        [*case.technologies, *case.links],
        [*case.lifetimes, *case.envelopes, *case.networks],
    )

    def unknown(names: Iterable[str], known: Iterable[str], noun: str, path: KeyPath) -> Iterator[Fault]:
        for name in sorted(set(names) - set(known)):
            place = path if path[0] == "as_usual" else (*path, name)
            yield Fault(f"there is no {noun} {name}; {did_you_mean(name, known)}", (SECTION, *place))

    yield from unknown(terms.escalation, case.tariffs, "tariff", ("escalation",))
    yield from unknown(terms.grants, bought, BOUGHT, ("grants",))
    yield from unknown(terms.tax_credits, bought, BOUGHT, ("tax_credits",))
    yield from unknown(terms.depreciation.keys() - {ANY}, bought, BOUGHT, ("depreciation",))
    producing = [name for name, part in case.technologies.items() if part.gives and not part.holds]
    yield from unknown(terms.incentives, producing, "converter or renewable", ("incentives",))
    yield from unknown(terms.as_usual.build or (), plant, "technology or link", ("as_usual", "build"))
    yield from unknown(terms.as_usual.tariffs or (), case.tariffs, "tariff", ("as_usual", "tariffs"))
    for name, grant in terms.grants.items():
        if grant.per_unit and name in bought and name not in (*plant, *case.pipes, *case.networks):
            yield Fault("a retrofit has no capacity; give a share or an amount", (SECTION, "grants", name, "per_unit"))
    members = under_their_networks_terms(case) if terms.named & case.links.keys() else {}
    for name in sorted(terms.named & members.keys()):
        yield Fault(f"has terms for {name} and for its network {members[name]}; give one or the other", (SECTION,))
    within = f"must be at most the {terms.years} years of the business case"
    # In a pathway, what is still owed at the end is paid then.
    if terms.loan and terms.loan.years > terms.years and not case.pathway:
        yield Fault(within, (SECTION, "loan", "years"))
    for name, credit in terms.tax_credits.items():
        if credit.year > terms.years:
            yield Fault(within, (SECTION, "tax_credits", name, "year"))
        written_off = (1 - credit.basis_reduction * credit.share) * (terms.depreciation_of(name).method != "none")
        if credit.share + terms.income_tax * written_off > 1 + 1e-9:
            message = "with depreciation this gives back more than is invested; lower it, or raise basis_reduction"
            yield Fault(message, (SECTION, "tax_credits", name, "share"))


def doubts(case: Case) -> Iterator[Fault]:
    terms = case.business_case
    given = {
        "grants": terms.grants,
        "escalation": any([*terms.escalation.values(), terms.om_escalation, terms.carbon_tax_escalation]),
        "incentives": terms.incentives,
        "tax": terms.income_tax or terms.tax_credits,
    }
    if not terms.optimise and (names := [name for name, each in given.items() if each]):
        listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
        remedy = "for the highest NPV, add optimise: true"
        if case.pathway:
            remedy = "to let them, put factors on capex and prices into pathway.scale in their place"
        yield Fault(f"its {listed} did not steer the design; {remedy}", (SECTION,))
    if terms.depreciation and not terms.income_tax:
        yield Fault("saves nothing without an income_tax", (SECTION, "depreciation"))


def refusals(case: Case, study: str) -> Iterator[Fault]:
    if study == "coordinate" and case.business_case.optimise:
        message = "is for one owner's NPV, and here there are several; add --set business_case.optimise=false"
        yield Fault(message, (SECTION, "optimise"))
