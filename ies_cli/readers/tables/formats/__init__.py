"""The bytes of a file in, rows of text out."""
