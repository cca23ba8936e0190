"""A fixed design on other data: the whole year with perfect foresight, or on a rolling horizon."""
