"""What the report says of the terms of the business case."""

from collections.abc import Iterator, Mapping
from typing import Any

from ies_cli.case.business import ANY
from ies_cli.report.words import number, percent, price_rises


def assumptions(case: Mapping[str, Any], currency: str) -> Iterator[tuple[str, str]]:
    terms = case.get("business_case", {})
    if terms.get("optimise"):
        yield "Design", f"for the highest net present value over {terms['years']} years, on the terms below"
    if listed := price_rises(terms):
        yield "Price changes", f"{listed} a year beyond inflation, from year {terms.get('escalation_starts', 2)}"
    if terms.get("inflation"):
        yield "Inflation", f"{percent(terms['inflation'])} a year; figures are in today’s money unless they say so"
    for name, grant in terms.get("grants", {}).items():
        parts = {
            "share": f"{percent(grant['share'])} of the investment",
            "per_unit": f"{number(grant['per_unit'])} {currency} a unit of size",
            "amount": f"{number(grant['amount'])} {currency}",
        }
        yield (
            f"Grant: {name}",
            (" and ".join(t for key, t in parts.items() if grant[key]) or "none") + _most(grant, currency),
        )
    for name, each in terms.get("incentives", {}).items():
        text = f"{number(each['per_kwh'])} {currency} a kWh for {each.get('years', terms['years'])} years"
        yield (
            f"Incentive: {name}",
            text + ", growing with inflation" * each["indexed"] + ", free of tax" * (not each["taxed"]),
        )
    for name, credit in terms.get("tax_credits", {}).items():
        text = f"{percent(credit['share'])} of the investment after grants, in year {credit['year']}"
        text += _most(credit, currency)
        less = f"; {percent(credit['basis_reduction'], 0)} of it cannot be written off"
        yield f"Tax credit: {name}", text + less * bool(credit["basis_reduction"])
    if terms.get("income_tax"):
        yield "Income tax", f"{percent(terms['income_tax'])}, with other profits to set a loss against"
        own = {name: each for name, each in terms["depreciation"].items() if name != ANY}
        for name, rules in (own | {"all else" if own else "all": terms["depreciation"].get(ANY, {})}).items():
            yield f"Depreciation: {name}", _depreciation(rules)
    if loan := terms.get("loan"):
        text = f"{percent(loan['share'], 0)} of the extra investment, at {percent(loan['interest'], 2)}"
        yield "Loan", f"{text} over {loan['years']} years"
    for name, part in sorted(case["technologies"].items()):
        if part.get("degradation"):
            yield (
                f"Ageing: {name}",
                f"{percent(part['degradation'], 2)} less a year; figures are for its mean",
            )


def _most(terms: Mapping[str, Any], currency: str) -> str:
    return f", at most {number(terms['max'])} {currency}" if "max" in terms else ""


def _depreciation(rules: Mapping[str, Any]) -> str:
    period = f"{rules['years']} years" if "years" in rules else "the lifetime"
    text = {"macrs": f"MACRS over {period}", "none": "none"}.get(rules.get("method", ""), f"straight over {period}")
    text = ", ".join(percent(share) for share in rules["shares"]) if "shares" in rules else text
    return f"{percent(rules['bonus'], 0)} at once, then {text}" if rules.get("bonus") else text
