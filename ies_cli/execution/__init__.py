"""Where the work of a study runs, and where its finished points are kept. It knows nothing of energy."""
