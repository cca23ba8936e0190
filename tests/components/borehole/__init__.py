"""A field of boreholes, which gives heat up to its size, and in a year no more than the ground recovers."""
