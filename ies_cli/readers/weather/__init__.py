"""A weather file in, an hourly year of weather out."""
