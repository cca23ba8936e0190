"""The year to model inputs: typical days and scenarios, as one dataset."""
