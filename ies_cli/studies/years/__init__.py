"""One design through many simulated years."""
