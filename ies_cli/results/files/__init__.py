"""Results and models in, files out."""
