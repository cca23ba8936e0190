"""A described building and the weather in, its hourly loads out."""
