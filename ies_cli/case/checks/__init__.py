"""A `Case` in, and out the faults that take more than one key to see."""
