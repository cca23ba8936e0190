"""The rules of stores that can stand in the way of a plan."""

from ies_cli.results.diagnosis import key_in

LIMITS = {
    "storage_charge": key_in("technologies", "storage", "capacity", "max"),
    "min_soc": key_in("technologies", "storage", "min_soc"),
}
