"""A design from a result or a case, and the study that checks it on the whole year."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import xarray as xr

from ies_cli.case.loading.source import Source, check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.names import is_case_file
from ies_cli.studies.operation.verify import VERIFY_FILES, Verification, unseen_days
from ies_cli.studies.pathway.year import on_all_days
from ies_cli.studies.result import StudyResult
from ies_cli.studies.runner import Runner, refuse_pathway
from ies_cli.studies.year.auto import planned


@dataclass(frozen=True)
class FixedDesign:
    """A design, and the case to try it on."""

    design: xr.Dataset | Path
    """A plan, its result, or a case to plan first."""
    case: Path | None
    """Default: the one that it was made from. Its tables are looked for where they were."""
    settings: Mapping[str, Any]
    option: str
    """What the user calls the settings."""

    def opened(self, runner: Runner, files: Sequence[str], pathways: bool = False) -> tuple[xr.Dataset, Source]:
        if isinstance(self.design, Path) and is_case_file(self.design):
            own = read_source(self.design)
            prepared = prepare(check_case(own.with_settings({} if self.case else self.settings, self.option)))
            if not pathways:
                refuse_pathway(prepared.checked, "`ies dispatch`")
            runner.claim(prepared.checked.name, files)
            design = planned(prepared, runner).whole().plan
        else:
            design = runner.open_design(self.design, pathways)
            runner.claim(design.attrs["name"], files)
            own = Source(Path(design.attrs["case_file"]), json.loads(design.attrs["case_as_written"]))
            # In a pathway these follow the years.
            own = replace(own, inherited=frozenset(map(tuple, json.loads(design.attrs.get("from_presets", "[]")))))
            own = own.to_vary() if self.settings else own
        tried = read_source(self.case).to_vary() if self.case else own
        return design, tried.with_settings(self.settings, self.option)

    def result(self, year: Verification, files: Sequence[str]) -> StudyResult:
        changed = () if self.case or self.settings else year.figures["changed_inputs"]
        warnings = [f"{name} has changed since the design was made" for name in changed]
        return StudyResult(year.plan, dict(zip(files, year, strict=True)), year.figures, warnings)


def verify_study(runner: Runner, fixed: FixedDesign, samples: int | None, seed: int | None) -> StudyResult:
    design, source = fixed.opened(runner, VERIFY_FILES, pathways=True)
    year = on_all_days(runner, design, unseen_days(source, None, samples, seed)).verification
    assert year
    return fixed.result(year, VERIFY_FILES)
