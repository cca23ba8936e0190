"""A plan for each point of a grid of carbon taxes and other numbers."""
