"""How a constraint that cannot be kept is told."""

MISSED_BY = {"constraints": "its limit would have to be {} wider"}
