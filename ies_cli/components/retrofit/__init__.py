"""Retrofit options and envelope schemes, which lower a building's demand."""
