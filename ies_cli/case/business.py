"""The keys of the business case: the plan against business as usual. They change the plan only with `optimise`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ies_cli.case.base import Name, Names, NonNegative, Schema, Share, one_or_list

ANY = "*"
LONGEST = 100
MACRS_CLASSES = (3, 5, 7, 10, 15, 20)
Rise = Annotated[float, Field(gt=-1, lt=1)]
Rate = Annotated[float, Field(ge=0, lt=1)]
Years = Annotated[int, Field(ge=1, le=LONGEST)]


class Grant(Schema):
    """Money towards a first investment, paid in year 0. Its parts add, up to the investment itself."""

    share: Share = 0
    """Of the investment."""
    per_unit: NonNegative = 0
    """Per kW of new capacity, or per kWh for storage."""
    amount: NonNegative = 0
    """Once, if anything is invested."""
    max: NonNegative | None = None
    """The most that is paid in all."""

    @model_validator(mode="after")
    def _pays_something(self) -> Self:
        if not self.model_fields_set - {"max"}:
            raise ValueError("a grant needs a share, a per_unit or an amount")
        return self


class TaxCredit(Schema):
    """A share of a first investment, after its grant, that is taken off the tax. It is paid in full."""

    share: Share
    """Of that investment."""
    year: Annotated[int, Field(ge=0, le=10)] = 1
    """The year in which it falls. It does not grow with inflation until then."""
    max: NonNegative | None = None
    """The most that is credited in all."""
    basis_reduction: Share = 0
    """The share of the credit that cannot be depreciated."""


class Depreciation(Schema):
    """How an investment, after its grant, is written off against tax. It begins in the year after the purchase."""

    method: Literal["straight_line", "macrs", "none"] = "straight_line"
    """`macrs` is a declining balance that turns into a straight line, with half a year at either end."""
    years: Years | None = None
    """Default, for a straight line: the lifetime. For `macrs`: 3, 5, 7, 10, 15 or 20."""
    shares: Annotated[list[Share], Field(min_length=1, max_length=LONGEST)] | None = None
    """In place of `method` and `years`: the share for each year. They add up to 1."""
    bonus: Share = 0
    """The share that is written off in the first year, before the rest."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.shares and (self.years or self.method != "straight_line"):
            raise ValueError("shares stands in place of method and years; give one or the other")
        if self.shares and abs(sum(self.shares) - 1) > 1e-3:
            raise ValueError(f"the shares add up to {sum(self.shares):g}, not 1")
        if self.method == "macrs" and self.years not in MACRS_CLASSES:
            raise ValueError(f"macrs needs years of {', '.join(map(str, MACRS_CLASSES))}; or list the shares")
        if self.method == "none" and (self.years or self.bonus):
            raise ValueError("with method none nothing is written off; remove years and bonus")
        return self


class Incentive(Schema):
    """Money for each kWh of a technology's main output, existing plant included."""

    per_kwh: NonNegative
    """In the money of the year in which it is paid, unless it is `indexed`."""
    years: Years | None = None
    """For how many years from the first. Default: all."""
    indexed: bool = False
    """It grows with inflation."""
    taxed: bool = True
    """It counts as income."""


class Loan(Schema):
    """Pays for a part of the extra investment, and is paid back in equal yearly sums. It leaves the NPV as it is."""

    share: Share
    """Of the extra investment, after grants."""
    interest: Rate
    """A year, as the bank states it: with inflation in it."""
    years: Years
    """At most those of the business case."""


class AsUsual(Schema):
    """What would be done without the plan. Existing plant always stays."""

    build: Annotated[list[Name], one_or_list(Name)] | None = None
    """The technologies and links that make up for what existing plant cannot serve. Default: a boiler and a chiller."""
    tariffs: Names | None = None
    """The tariffs that it may use. Default: all."""


class BusinessCase(Schema):
    """The terms on which the plan is compared with business as usual."""

    years: Years = 20
    """The length of the cash flow."""
    optimise: bool = False
    """The plan is the one with the highest NPV, and `total_cost` the equal yearly payment for its life-cycle cost."""
    escalation: dict[Name, Rise] = Field(default_factory=dict)
    """By tariff, the share by which its prices rise each year, beyond inflation."""
    om_escalation: Rise = 0
    """The same for fixed and variable O&M, starts and running hours."""
    carbon_tax_escalation: Rise = 0
    """The same for the carbon tax."""
    escalation_starts: Literal[1, 2] = 2
    """The first year whose prices have risen above those of the case."""
    inflation: Rate = 0
    """A year. It wears down what is fixed in money: depreciation, tax credits, incentives and a loan."""
    income_tax: Rate = 0
    """The share of a profit that is paid in tax. Running costs, depreciation and interest lower the profit."""
    grants: dict[Name, Grant] = Field(default_factory=dict)
    """By technology, link, network of links or pipes, retrofit group or envelope."""
    tax_credits: dict[Name, TaxCredit] = Field(default_factory=dict)
    """By the same names."""
    depreciation: dict[Name, Depreciation] = Field(default_factory=dict)
    """By the same names, and under * for all others. Default: a straight line over the lifetime."""
    incentives: dict[Name, Incentive] = Field(default_factory=dict)
    """By converter or renewable."""
    loan: Loan | None = None
    """For the return on equity, and the debt cover."""
    as_usual: AsUsual = Field(default_factory=AsUsual)
    """What the plan is compared with."""

    @property
    def named(self) -> set[str]:
        """All that has terms on its investment."""
        return {*self.grants, *self.tax_credits, *self.depreciation}

    def depreciation_of(self, name: str) -> Depreciation:
        return self.depreciation.get(name) or self.depreciation.get(ANY) or Depreciation()


BY_NAME = ("grants", "tax_credits", "depreciation", "incentives")
"""The terms that go by the name of what is built."""
