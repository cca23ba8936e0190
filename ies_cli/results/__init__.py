"""A solution vector to an audited plan, and the plan to files."""
