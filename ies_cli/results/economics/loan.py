"""A loan on the extra investment: what is left for the owner, and how well the savings cover the bank's share."""

from typing import Any

import numpy as np

from ies_cli.case.business import Loan
from ies_cli.inputs.finance import Finance
from ies_cli.inputs.table import annuity
from ies_cli.results.economics.cash_flow import RUNNING, Flows
from ies_cli.results.economics.returns import internal_rate


def with_loan(gain: Flows, loan: Loan, finance: Finance) -> tuple[Flows, dict[str, Any]]:
    """Its flows in real money, and its figures. `gain` is the plan less business as usual."""
    years, net = finance.years, np.sum(list(gain.values()), axis=0)
    # A pathway takes one for each period. What is still owed in the last year is paid then.
    amounts = loan.share * (0 - gain["investment"] - gain["grants"]).clip(min=0)
    share, is_due = annuity(loan.interest, loan.years), (years > 0) & (years <= loan.years)
    owed = np.array(
        [share / annuity(loan.interest, loan.years + 1 - year) if due else 0 for year, due in enumerate(is_due)]
    )
    interest, service = (
        np.convolve(amounts, each * finance.deflator)[: len(years)] for each in (loan.interest * owed, share * is_due)
    )
    left = (owed * (1 + loan.interest) - share * is_due) * finance.deflator
    repayment = interest - service - (years == years[-1]) * (amounts @ left[::-1]).round(6)
    flows = {"loan": amounts, "interest": -interest, "repayment": repayment}
    amount = float(amounts.sum())
    flows |= {"tax_saved_on_interest": finance.terms.income_tax * interest} if finance.terms.income_tax else {}
    equity = net + np.sum(list(flows.values()), axis=0)
    irr, why_no_irr = internal_rate(equity, equity - gain["residual_value"])
    earned = np.sum([gain[name] for name in (*RUNNING, "incentives") if name in gain], axis=0)
    cover = earned[service > 0] / service[service > 0] if amount else None
    return flows, {
        "amount": amount,
        "payment": float(np.convolve(amounts, share * is_due).max()),
        "equity": 0 - equity[0] - (gain["investment"] + gain["grants"] + amounts)[1:].sum(),
        "equity_npv": equity @ finance.discount,
        "equity_irr": irr,
        "why_no_irr": why_no_irr,
        "least_debt_cover": None if cover is None else cover.min(),
        "mean_debt_cover": None if cover is None else cover.mean(),
    }
