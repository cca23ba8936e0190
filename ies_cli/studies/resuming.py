"""What a study's stored points depend on."""

import xarray as xr

from ies_cli.case.loading.source import CheckedCase
from ies_cli.execution.checkpoint import digest_of
from ies_cli.profiles.year import Year
from ies_cli.studies.planner import Options


def fingerprint(checked: CheckedCase, year: Year, options: Options) -> str:
    """The case as it is meant and the files that it reads, so that a new comment or another folder changes nothing."""
    case = checked.case.model_dump_json(warnings=False)
    files = sorted(digest for name, digest in year.hashes.items() if not name.endswith((".yaml", ".yml")))
    return digest_of(case, files, options.gap, options.time_limit, options.method, options.solver)


def content_of(data: xr.Dataset) -> str:
    """Attributes are left out, as they hold the time that a run took."""
    return digest_of({name: (data[name].dims, data[name].values) for name in sorted(map(str, data.variables))})
