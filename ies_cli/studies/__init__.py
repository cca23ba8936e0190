"""One case to one or many plans."""
