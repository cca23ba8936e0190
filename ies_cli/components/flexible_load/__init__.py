"""Demand response: load that moves within its day, or is curtailed."""
