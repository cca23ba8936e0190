import pytest

from ies_cli.case.loading.source import check_case, read_source
from ies_cli.inputs.prepare import prepare
from ies_cli.studies.coordination.study import run_coordination
from ies_cli.studies.planner import Options


@pytest.fixture
def prepared(write):
    return lambda case: prepare(check_case(read_source(write(case))))


@pytest.fixture
def coordinate(prepared):
    return lambda case, **keys: run_coordination(
        prepared(case), Options(), **{"points": 3, "with_shapley": False} | keys
    )
