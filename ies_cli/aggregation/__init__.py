"""A `Year` in, the `Days` of a plan out: typical, given, sampled or all of them."""
