"""The size of every technology and link: its limits, investment and roof."""
