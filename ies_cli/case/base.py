"""The base of every schema class, and the kinds of number and name that keys take."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Schema(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        strict=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def keys_or_value(value: Any) -> str:
    """The tag of a key that takes a mapping or a plain value."""
    return "<keys>" if isinstance(value, dict | Schema) else "<value>"


def one_or_list(item: Any) -> BeforeValidator:
    """Lets a list of one item be written as that item."""
    return BeforeValidator(as_list, json_schema_input_type=item | list[item])


def twelve(values: Any) -> Any:
    if not isinstance(values, list) or len(values) != 12:
        count = len(values) if isinstance(values, list) else 1
        raise ValueError(f"needs a list of 12 values, January to December, but has {count}")
    return values


def one_or_twelve(values: Any) -> Any:
    return twelve(values) if isinstance(values, list) else [values] * 12


Name = Annotated[str, Field(min_length=1), BeforeValidator(_as_text, json_schema_input_type=str | int)]
Names = Annotated[list[Name], Field(min_length=1), one_or_list(Name)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
MonthlyTotals = Annotated[list[NonNegative], BeforeValidator(twelve)]
FIRST_YEAR, LAST_YEAR = 1900, 2300
CalendarYear = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]


class Buildable(Schema):
    first_year: CalendarYear | None = None
    """In a pathway, the first year in which it may be built."""
    last_year: CalendarYear | None = None
    """And the last."""

    def may_be_built(self, year: int) -> bool:
        return (self.first_year or year) <= year <= (self.last_year or year)

    def closed_by(self, year: int) -> str:
        """The key that keeps it from being built in a year, or nothing."""
        return "" if self.may_be_built(year) else "first_year" if year < (self.first_year or year) else "last_year"
