"""Inputs in ../shared whose answers come from elsewhere: the tests of other tools, and faults solved by hand."""

import json
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import ies_cli

PEERS = Path(__file__).resolve().parents[2] / "shared/cases/peers/expected.json"


@pytest.mark.slow
@pytest.mark.parametrize("name", json.loads(PEERS.read_text()) if PEERS.is_file() else ["all"])
def test_the_peers_own_tests(shared, name):
    expected = json.loads(PEERS.read_text())[name]
    plan = ies_cli.run(PEERS.with_name(name), gap=min(expected["rtol"] / 2, 1e-4), extras=False)
    assert float(plan.total_cost) == approx(expected["total_cost"], rel=expected["rtol"])


@pytest.mark.parametrize("method", ["direct", "decompose"])
@pytest.mark.parametrize("name", ["min-up", "unit-by-unit", "storage-power", "running-cost", "second-input", "budget"])
def test_planners_rules_solved_by_hand(shared, name, method):
    folder = PEERS.parents[1] / "new-keys"
    expected = json.loads((folder / "expected.json").read_text())[f"{name}.yaml"]["total_cost"]
    assert float(ies_cli.run(folder / f"{name}.yaml", gap=0, method=method).total_cost) == approx(expected)


@pytest.mark.parametrize("method", ["direct", "decompose"])
def test_a_grant_steers_the_design(shared, method):
    found = ies_cli.summary(ies_cli.run(shared / "cases/new-keys/grant-steers.yaml", gap=0, method=method))
    assert (found["capacity"]["site"]["wind"], found["business_case"]["npv"]) == approx((50, 44000))


@pytest.mark.slow
def test_reopts_life_cycle_cost(shared):
    """It grows prices from year 1, and its figure is that of a present worth factor with five decimals."""
    terms = {"years": 25, "escalation": {"grid": 0.0166}, "income_tax": 0.26}
    for starts, factor in ((1, 1), (2, 1.0166)):
        settings = {"discount_rate": 0.0624, "business_case": terms | {"escalation_starts": starts}}
        plan = ies_cli.run(PEERS.with_name("reopt_tier_limits.yaml"), settings, prices=False)
        assert float(plan.life_cycle_cost) * factor == approx(1_092_312.44, abs=99_600 * 0.74 * 0.5e-5)


@pytest.mark.slow
@pytest.mark.parametrize(("limit", "size"), [(30, approx(30)), (None, approx(85, abs=0.5))])
def test_reopts_limit_on_net_metering(shared, limit, size):
    settings = {
        "business_case.optimise": True,
        "business_case.grants": None,
        "business_case.income_tax": 0.26,
        "business_case.om_escalation": 0.025,
        "business_case.tax_credits.pv": {"share": 0.3, "year": 1, "basis_reduction": 0.5},
        "business_case.depreciation.pv": {"method": "macrs", "years": 5, "bonus": 0.4},
        "technologies.pv.degradation": 0.005,
    } | ({"tariffs.grid.net_metering_limit": limit} if limit else {})
    plan = ies_cli.run(PEERS.with_name("reopt_net_metering.yaml"), settings, gap=1e-4, extras=False)
    assert float(plan.capacity.sum()) == size


def column(table, name):
    return lambda found: pd.read_csv(f"out/{table}.csv")[name].tolist()


def figure(path):
    def read(found):
        for key in path.split("."):
            found = found[key]
        return found

    return read


def beyond_the_price(found):
    samples = pd.read_csv("out/samples.csv")
    return (samples.total_cost - 87600 * samples["tariffs.grid.price"]).tolist()


FAULTS = [
    ("as-usual-picks-hydrogen", "run", figure("business_case.npv"), 0),
    (
        "byproduct-typo",
        "run",
        lambda found: [typo in "".join(found["warnings"]) for typo in ("haet", "Heat")],
        [True] * 2,
    ),
    ("dispatch-net-metering", "dispatch", figure("total_cost"), approx(4380)),
    ("dispatch-overnight-ev", "dispatch", figure("total_cost"), approx(2190)),
    (
        "dispatch-seasonal-store",
        "dispatch --look-ahead 744 --every 720",
        figure("perfect_foresight_cost"),
        approx(1840.8),
    ),
    ("ev-weekdays-typical-days", "run --verify", figure("verify.total_cost"), approx(20640)),
    ("irr-withheld", "run", figure("business_case.irr"), approx(0.157, abs=5e-4)),
    ("levelised-cost-omits-wear", "run", column("technologies", "levelised_cost"), approx([0.15])),
    ("minimum-charge-crash", "run", figure("total_cost"), approx(17520)),
    ("montecarlo-falling-tiers", "montecarlo --samples 8", beyond_the_price, approx([900] * 8, abs=0.01)),
    ("montecarlo-hides-outage", "montecarlo --samples 8", figure("status"), {"unserved": 8}),
    ("net-metering-emissions-tie", "run", figure("emissions"), approx(66.917, abs=1e-3)),
    ("no-baseline-bound", "run", figure("business_case.available"), True),
    ("probability-zero", "dispatch", figure("serves_all"), True),
    ("risk-counted-as-cash", "run", figure("business_case.npv"), approx(-14560)),
    ("unserved-cost-crash", "run", figure("total_cost"), approx(4380)),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "command", "read", "right"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_faults_as_they_were_found(ies, shared, name, command, read, right):
    done = ies(*command.split(), Path(shared, "faults/results", name, "case.yaml"), "--json", "--out", "out")
    assert read(json.loads(done.out)) == right
