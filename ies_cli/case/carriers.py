"""The keys of a carrier."""

from typing import Annotated

from pydantic import Field

from ies_cli.case.base import Name, Names, Positive, Schema, Share
from ies_cli.case.series.forms import Efficiency
from ies_cli.case.uncertainty import Chance

# The few names that mean something to ies, as in choosing business as usual. Any other is allowed.
HEAT = ("heat", "heating", "hot_water")
COLD = ("cooling", "cold")
GAS = ("gas", "natural_gas")
HYDROGEN = ("hydrogen", "h2")
ELECTRICITY = "electricity"
# A carrier with a `temperature` is heat above so many °C, and else cold.
WARM = 25


class Firm(Schema):
    """Plant in reserve for the peak demand. Nodes that links or pipes could join count as one; any other by itself."""

    margin: Annotated[float, Field(ge=0, le=2)] = 0
    """The firm capacity is at least the peak and this share of it."""
    n_minus_1: bool = False
    """It also covers the peak without its largest unit: one `unit_size`, or else a whole technology at a node."""
    credit: dict[Name, Share] = Field(default_factory=dict)
    """The share of each technology's or tariff's kW that is firm.
    Default: 1 for converters and for a tariff's `max_import`, and 0 for anything else."""


class Carrier(Schema):
    """Rules for one carrier."""

    vent: bool = False
    """A surplus may be thrown away free."""
    distribution_efficiency: Efficiency = 1
    """Demand is divided by this."""
    relay: bool = True
    """Whether a node may receive it through one link and send it on through another in the same step."""
    unserved_cost: Positive | None = None
    """Per kWh. With it, demand may be left unserved."""
    chance: Chance | None = None
    """The share of days on which demand may go unserved, free or at `unserved_cost`."""
    temperature: Annotated[float, Field(ge=-50, le=150)] | None = None
    """°C. A `heat_pump` series without a `supply_temperature` takes that of the carrier that it gives."""
    serves: Names | None = None
    """Carriers that it may stand in for at the same node, kWh for kWh, as hotter heat does for colder."""
    firm: Firm | None = None
    """A reserve margin on its peak, or N-1."""
