"""Matrices to a solution vector. Nothing here knows about energy."""
