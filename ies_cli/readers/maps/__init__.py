"""Files of a map in, keys of a case out: buildings, positions and streets."""
