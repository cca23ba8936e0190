"""Heat at several temperatures: one carrier stands in for another at the same node."""
