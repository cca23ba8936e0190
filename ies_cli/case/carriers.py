"""The keys of a carrier."""

from ies_cli.case.base import Positive, Schema
from ies_cli.case.series.forms import Efficiency
from ies_cli.case.uncertainty import Chance

# The few names that mean something to ies, as in choosing business as usual. Any other is allowed.
HEAT = ("heat", "heating", "hot_water")
COLD = ("cooling", "cold")
GAS = ("gas", "natural_gas")
HYDROGEN = ("hydrogen", "h2")
ELECTRICITY = "electricity"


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
