"""How a reserve that cannot be had is told."""

MISSED_BY = {"carriers": "the plant on offer falls short by {} kW"}
