"""Batteries, tanks and seasonal stores, with their state of charge and wear."""
