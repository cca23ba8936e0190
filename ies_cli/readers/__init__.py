"""A file in, a table or a series out. Nothing here knows of the model."""
