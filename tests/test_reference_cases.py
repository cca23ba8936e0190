"""The cases in cases/ keep their stored results. `make references` stores them anew."""

import json
from pathlib import Path

import numpy as np
import pytest

import ies_cli

pytestmark = pytest.mark.slow

CASES = sorted(Path(__file__).parents[1].glob("cases/*/case.yaml"))
# The processor's vector instructions decide how sums are rounded, and so which way a search turns.
ARITHMETIC = " ".join(np.show_config("dicts")["SIMD Extensions"].get("found", []))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.parent.name)
def test_reference_case(case, request):
    found = ies_cli.summary(ies_cli.run(case, extras=False))
    file = case.with_name("expected.json")
    if request.config.getoption("--renew"):
        kept = {key: found[key] for key in ("total_cost", "bound", "emissions", "capacity", "links", "retrofit")}
        rounded = json.loads(json.dumps(kept), parse_float=lambda text: round(float(text), 2))
        file.write_text(json.dumps(rounded | {"arithmetic": ARITHMETIC}, indent=1) + "\n")
    stored = json.loads(file.read_text())
    assert found["status"] == "optimal"
    # Another machine may end on another plan within the gap, but never on one that contradicts a proven bound.
    assert found["bound"] <= stored["total_cost"] + 0.01
    assert found["total_cost"] >= stored["bound"] - 0.01
    assert found["emissions"] == pytest.approx(stored["emissions"], rel=0.03)
    assert found["retrofit"] == stored["retrofit"]
    assert found["capacity"].keys() == stored["capacity"].keys()
    if stored["arithmetic"] != ARITHMETIC:
        return
    # With the pinned solver the search then repeats, so a size that moves is a change of the model or the search.
    assert found["links"] == pytest.approx(stored["links"], rel=0.01, abs=0.01)
    for node, sizes in stored["capacity"].items():
        assert found["capacity"][node] == pytest.approx(sizes, rel=0.01, abs=0.01), node
