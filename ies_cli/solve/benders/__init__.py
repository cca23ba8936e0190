"""Benders decomposition: a master with the linking variables, and a subproblem for each day or week."""
