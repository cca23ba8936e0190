"""The keys of `time`."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, ValidationInfo, field_validator

from ies_cli.case.base import Name, Positive, Schema, one_or_list
from ies_cli.case.series.clock import MONTHS, Ranges, checked_holiday, month_numbers
from ies_cli.case.series.forms import Months, Weekdays

DayCount = Annotated[
    Annotated[int, Field(ge=1, le=366), Tag("<count>")] | Annotated[Literal["all", "auto"], Tag("<word>")],
    Discriminator(lambda value: "<word>" if isinstance(value, str) else "<count>"),
]
ClusterMethod = Literal["hierarchical", "k-medoids", "k-means"]
ErrorMeasure = Literal["duration_rmse", "rmse"]


class Clustering(Schema):
    """How typical days are found. The year is split by season and by kind of day, and each part is clustered."""

    method: ClusterMethod = "hierarchical"
    """With `k-means` a typical day is the mean of its dates; with the others it is a real day."""
    seasons: dict[Name, Months] = Field(default_factory=dict)
    """The months of each season, as in {winter: 11-3, summer: 4-10}. Every month is in exactly one."""
    working_days: Weekdays | None = None
    """Keeps working days, such as mon-fri, apart from days off and `time.holidays`."""
    peak_days: Annotated[list[Name], one_or_list(Name)] | None = None
    """The carriers whose day of highest demand is added; [] for none. Default: all."""
    max_error: Annotated[float, Field(gt=0, lt=1)] | None = None
    """In place of `typical_days`: take as many days as keep every series' error within this share of its range."""
    elbow: bool = False
    """In place of `typical_days`: take the number of clusters beyond which their scatter falls only slowly."""
    error_measure: ErrorMeasure = "duration_rmse"
    """The root mean square error of the duration curve, or (`rmse`) step by step."""

    @field_validator("seasons")
    @classmethod
    def _each_month_once(cls, seasons: dict[str, Ranges]) -> dict[str, Ranges]:
        left_out = []
        for number, month in enumerate(map(str.title, MONTHS), start=1):
            names = [name for name, months in seasons.items() if number in month_numbers(months)]
            if len(names) > 1:
                raise ValueError(f"{month} is in {' and '.join(names)}; keep it in one (6-9 includes both ends)")
            left_out += [] if names else [month]
        if seasons and left_out:
            raise ValueError(f"no season has {', '.join(left_out)}; put every month in one")
        return seasons


class Time(Schema):
    """The days and steps on which the plan is made."""

    typical_days: DayCount | None = None
    """`auto` makes a first design on typical days, and then plans on the whole year; `all` does only the latter.

    A number clusters the year into so many days, and each carrier's peak day. Default: `auto`; with `clustering`, 12.
    """
    days: Annotated[dict[Name, Positive], Field(min_length=1)] | None = None
    """Days given by hand: the name, and how many days a year it stands for."""
    step_hours: float = Field(default=1, json_schema_extra={"enum": [0.25, 0.5, 1, 2, 3, 4, 6]})
    """0.25, 0.5, 1, 2, 3, 4 or 6."""
    year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    """The calendar. Default: that of the first demand file with time stamps, or else 2023."""
    holidays: list[Annotated[str, BeforeValidator(checked_holiday)]] = Field(default_factory=list)
    """For time-of-use rules, charges and `clustering.working_days`: [12-25, 2023-04-07, last mon of may]."""
    clustering: Clustering | None = None
    """Seasons, working days, peak days, the method and an error target. Not used with `typical_days: all`."""

    @property
    def is_auto(self) -> bool:
        return self.typical_days == "auto" or not (self.typical_days or self.days or self.clustering)

    @field_validator("clustering")
    @classmethod
    def _one_way_to_days(cls, clustering: Clustering | None, info: ValidationInfo) -> Clustering | None:
        if clustering and info.data.get("days"):
            raise ValueError("days given by hand are not clustered; remove either clustering or days")
        ways = [key for key in ("max_error", "elbow") if getattr(clustering, key, None)]
        if len(ways := ways + ["typical_days"] * isinstance(info.data.get("typical_days"), int)) > 1:
            raise ValueError(f"{ways[0]} picks the number of days; remove either {ways[0]} or {ways[1]}")
        return clustering
