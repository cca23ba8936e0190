"""The case's own `constraints`: limits on sums of sizes, investments and energies."""
