from types import SimpleNamespace

import pytest

from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.studies.coordination.operation import Convergence
from ies_cli.studies.coordination.study import TABLES, coordination_study
from ies_cli.studies.runner import Runner


@pytest.fixture
def prepared(write):
    return lambda case: prepare(check_case(read_source(write(case))))


@pytest.fixture
def coordinate(prepared):
    def coordinate(case, points=3, compromise="topsis", convergence=None, with_shapley=False):
        arguments = points, compromise, convergence or Convergence(), with_shapley
        result = coordination_study(Runner(), prepared(case), *arguments)
        tables = {name: result.files[f"coordination-{name}.csv"] for name in TABLES}
        plan = result.files["coordination-plan.nc"]
        return SimpleNamespace(dataset=result.dataset, summary=result.summary, tables=tables, plan=plan)

    return coordinate
