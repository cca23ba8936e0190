"""Scenarios of one day each, made from the days of the year."""
