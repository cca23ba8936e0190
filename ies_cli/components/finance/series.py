"""A warning for what the terms make better than free."""

from ies_cli.case.loading.source import CheckedCase
from ies_cli.errors import Fault
from ies_cli.inputs.finance import Finance
from ies_cli.profiles.year import Year


def add_to_year(year: Year, checked: CheckedCase) -> list[Fault]:
    """A grant is paid in full, while what outlives the business case comes back as residual value."""
    case, finance, terms = checked.case, Finance(checked.case), checked.case.business_case
    for name, lifetime in case.lifetimes.items() if terms.optimise else ():
        grant, credit = terms.grants.get(name), terms.tax_credits.get(name)
        if lifetime <= terms.years or not (grant or credit):
            continue
        life, share = finance.life(lifetime), grant.share if grant and grant.max is None else 0
        back = finance.relief(name, life) + share * (finance.annuity - finance.relief(name))
        if credit and credit.max is None and credit.year <= terms.years:
            worth = finance.levelised(finance.credit(name)) - credit.basis_reduction * finance.relief(name)
            back += (1 - share) * credit.share * worth
        if back > life.a_year:
            message = (
                f"{name} pays even if it is never used: its support is worth more than the {terms.years} of its "
                f"{lifetime:g} years that are counted; count all of them"
            )
            year.warnings.append(Fault(message, ("business_case", "years")))
    return []
