"""YAML in, a checked `Case` out. Here stand the keys that belong to no component."""
