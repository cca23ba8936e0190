"""One design under many samples of uncertain numbers and simulated years."""
