"""One period of a pathway: its year, and what it still pays for the investments of those before it."""
