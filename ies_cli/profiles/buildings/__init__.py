"""The demand of described buildings, and what envelope upgrades save."""
