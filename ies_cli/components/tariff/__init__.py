"""Imports, exports and their bills."""
