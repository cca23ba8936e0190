"""A warning for what the terms make better than free."""

from math import inf

from ies_cli.case.loading.source import CheckedCase
from ies_cli.errors import Fault
from ies_cli.inputs.finance import Finance
from ies_cli.profiles.year import Year


def add_to_year(year: Year, checked: CheckedCase) -> list[Fault]:
    """A grant is paid in full, while what outlives the business case comes back as residual value."""
    case, finance, terms = checked.case, Finance(checked.case), checked.case.business_case
    for name, lifetime in finance.lifetimes.items() if terms.optimise else ():
        grant, credit = terms.grants.get(name), terms.tax_credits.get(name)
        if lifetime <= terms.years or not (grant or credit):
            continue
        # All of this is for the first unit of money, before any cap is reached.
        part, life = case.technologies.get(name) or case.links.get(name), finance.life(lifetime)
        per_unit = part.capex if part and part.capex else inf
        share = min(grant.share + grant.per_unit / per_unit + bool(grant.amount), 1) if grant and grant.max != 0 else 0
        back = finance.relief(name, life) + share * (finance.annuity - finance.relief(name))
        if credit and credit.max != 0:
            worth = finance.levelised(finance.credit(name)) - credit.basis_reduction * finance.relief(name)
            back += (1 - share) * credit.share * worth
        if back > life.a_year + (part.fixed_om if part else 0) / per_unit * (1 - terms.income_tax):
            message = (
                f"some {name} pays even if it is never used: its support is worth more than the {terms.years} of its "
                f"{lifetime:g} years that are counted; count all of them"
            )
            year.warnings.append(Fault(message, ("business_case", "years")))
    return []
