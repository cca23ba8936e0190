"""Firm capacity: a reserve margin on a carrier's peak demand, and N-1."""
