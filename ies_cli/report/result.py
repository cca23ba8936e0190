"""What a page is made from."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
import xarray as xr

from ies_cli.results.pathway.packing import is_pathway, unpacked
from ies_cli.results.summary import run_record


@dataclass(frozen=True)
class Result:
    data: xr.Dataset
    tables: Mapping[str, pd.DataFrame]
    """Those of its page's CSV files that are there, by name."""

    @cached_property
    def case(self) -> dict[str, Any]:
        return self.record("case")

    @cached_property
    def run(self) -> dict[str, Any]:
        return run_record(self.data)

    @cached_property
    def periods(self) -> "dict[int, Result]":
        """Those of a pathway, by their first years."""
        return {year: Result(plan, {}) for year, plan in unpacked(self.data).items()} if is_pathway(self.data) else {}

    @property
    def currency(self) -> str:
        return self.case.get("currency", "money")

    @property
    def money_a_year(self) -> str:
        return f"{self.currency} a year"

    def record(self, attribute: str) -> Any:
        """An attribute that holds JSON, or None where the dataset has none."""
        return json.loads(self.data.attrs.get(attribute, "null"))
