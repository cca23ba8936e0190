"""Tariffs from the Utility Rate Database, written out as the keys of a case."""

from hashlib import sha256
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ies_cli.case.loading.files import read_file
from ies_cli.case.loading.imported import Imported
from ies_cli.case.loading.paths import replaced, value_at
from ies_cli.components.tariff.schema import Urdb, as_urdb
from ies_cli.components.tariff.urdb.record import read_record
from ies_cli.components.tariff.urdb.terms import Terms
from ies_cli.errors import Fault, InputError

MAX_BYTES = 50_000_000


def import_tariffs(data: dict[str, Any], folder: Path) -> Imported:
    """The data with each `urdb` written out. A key that the case gives itself replaces the file's."""
    result, tariffs = Imported(data), data.get("tariffs")
    for name, own in tariffs.items() if isinstance(tariffs, dict) else ():
        if isinstance(own, dict) and "urdb" in own:
            # The stand-in price keeps a faulty file from being reported as a missing price too.
            keys = {"carrier": "electricity", "price": 0} | _keys(result, name, folder)
            if "export_share" in own:
                keys.pop("export_price", None)
            result.data = replaced(result.data, ("tariffs", name), keys | own)
    return result


def _keys(result: Imported, name: str, folder: Path) -> dict[str, Any]:
    path = ("tariffs", name, "urdb")
    try:
        spec = Urdb.model_validate(as_urdb(value_at(result.data, path)))
    except ValidationError:
        # It is reported with the rest of the schema.
        return {}
    step_hours = value_at(result.data, ("time", "step_hours"))
    try:
        content = read_file(folder, spec.file, MAX_BYTES, "download only the rate that you need")
        result.hashes[spec.file] = sha256(content).hexdigest()
        terms = Terms(read_record(content, spec), spec, step_hours if isinstance(step_hours, int | float) else 1)
        if terms.needs_calendar and value_at(result.data, ("time", "days")):
            raise InputError("its rates go by month or weekday, and time.days has no calendar; use typical_days")
    except InputError as error:
        for fault in error.faults:
            line = f", line {fault.line}" if fault.line else ""
            result.faults.append(Fault(f"{spec.file}{line}: {fault.message}", path))
        return {}
    result.doubts += [Fault(f"{spec.file}: {note}", path) for note in dict.fromkeys(terms.notes)]
    if not value_at(result.data, path[:2]).keys() & {"net_metering", "export_price", "export_share"}:
        refusals, notes = (
            [Fault(f"{spec.file}: {text}", path) for text in each]
            for each in (terms.export_refusals, terms.export_notes)
        )
        result.on_exports[name] = refusals, notes
    return terms.keys
