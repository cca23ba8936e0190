"""The keys of demand that can change: at the plan's choice, or at the users' own in answer to a price."""

from typing import Annotated, Self

from pydantic import model_validator

from ies_cli.case.base import Schema, Share
from ies_cli.case.series.forms import Operating, Series

Down = Annotated[Series, Operating("ratio", 0, 1)]
Up = Annotated[Series | None, Operating("ratio", 0)]


class Flexible(Schema):
    """Demand that the plan may move within a day, or curtail. Shares are of the demand after any retrofit."""

    down: Down
    """The share by which a step's demand may fall."""
    up: Up = None
    """The share by which it may rise. Default: `down`."""
    curtail: Share = 0
    """The share of a day's energy that may vanish. All else that is taken away is made up on the same day."""
    shift_cost: Annotated[Series, Operating("price", 0)] = 0
    """Per kWh moved away from a step."""
    curtail_cost: Annotated[Series | None, Operating("price", 0)] = None
    """Per kWh that vanishes."""

    @model_validator(mode="after")
    def _curtailing_has_a_price(self) -> Self:
        if self.curtail and self.curtail_cost is None:
            raise ValueError("curtail needs a curtail_cost; with 0, all that may vanish will")
        if self.curtail_cost is not None and "curtail" not in self.model_fields_set:
            raise ValueError("curtail_cost needs curtail, the share of a day's energy that may vanish")
        return self


class Response(Schema):
    """Users who take the E kW at which β E − α E² / 2 most exceeds what they pay."""

    down: Down
    """The share by which a step's demand may fall."""
    up: Up = None
    """The share by which it may rise. Default: `down` for electricity, and 0 for any other carrier."""
    curtail: Share | None = None
    """The share of a day's energy that may vanish. Default: 0 for electricity, and 1 for any other carrier."""
    elasticity: float | None = None
    """The share by which demand falls for each share that the price rises. Its sign is ignored."""
    reference_price: Annotated[Series | None, Operating("price", 0, above_low=True)] = None
    """With `elasticity`: the price at which they take the given demand. Default: their own supply's mean cost."""
    alpha: Annotated[Series | None, Operating("ratio", 0, above_low=True)] = None
    """In place of `elasticity`: α, in money per kWh and per kW, for one building."""
    beta: Annotated[Series | None, Operating("price")] = None
    """With `alpha`: β, the worth of the first kWh."""

    @model_validator(mode="after")
    def _one_utility(self) -> Self:
        given = {key for key in ("elasticity", "reference_price", "alpha", "beta") if getattr(self, key) is not None}
        if given not in ({"elasticity"}, {"elasticity", "reference_price"}, {"alpha", "beta"}):
            raise ValueError("needs either an elasticity, with or without a reference_price, or both alpha and beta")
        return self
