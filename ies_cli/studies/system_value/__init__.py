"""Plans with one size forced: its system value, and the near-optimal alternatives (MGA)."""
