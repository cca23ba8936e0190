"""The few names of carriers that mean something to ies, as in choosing business as usual. Any other is allowed."""

HEAT = ("heat", "heating", "hot_water")
COLD = ("cooling", "cold")
GAS = ("gas", "natural_gas")
HYDROGEN = ("hydrogen", "h2")
ELECTRICITY = "electricity"
