"""Tables as people save them, read into series on the model's calendar."""

from ies_cli.profiles.tables.reader import TableReader

__all__ = ["TableReader"]
