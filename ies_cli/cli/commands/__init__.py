"""One file a command, named after it: its flags, and how its result is shown."""
