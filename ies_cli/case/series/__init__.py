"""The ways to write a series, and the ranges of hours, months and holidays in them."""
