"""YAML to Case: the schema, loading with line numbers, dotted paths."""
