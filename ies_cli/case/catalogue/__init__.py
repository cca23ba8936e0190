"""What comes with ies, each figure with its source: presets of plant, and archetypes of buildings."""
