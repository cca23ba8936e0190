"""A `Case` in, a `Year` out: every series on the calendar, from files, rules and physics."""
