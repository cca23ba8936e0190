"""PV, wind and other plant that gives what the weather allows."""
