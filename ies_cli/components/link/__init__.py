"""Pipes and cables between nodes, and networks of candidates."""
