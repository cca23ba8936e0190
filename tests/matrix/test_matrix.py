"""Every feature of the model with every command that solves.

A cell needs no known answer: its result has to agree with that of `ies run`, or the command has to refuse the feature
by name. A new feature is a row in tests/features.py, and a new command a function here.
"""

import json
import os
import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from pathlib import Path
from typing import get_args

import highspy
import pandas as pd
import pytest
import yaml
from features import FEATURES, FILES, NO_FEATURES, SHAPES, site
from pydantic import BaseModel
from pytest import approx

import ies_cli
from ies_cli.case.schema import Case
from ies_cli.cli.main import app

GAP = 1e-4
COMMANDS = {}


@dataclass(frozen=True)
class Column:
    check: Callable
    command: str
    shapes: tuple


def command(name, of=None, shapes=("equal", "unequal")):
    """A column is on both shapes. One that builds on others, or calls its command `of` another way, may keep to one."""

    def register(check):
        COMMANDS[name] = Column(check, of or name, shapes)
        return check

    return register


class Refused(Exception):
    pass


@dataclass
class Cell:
    """A case in a folder of its own, which the cells of one row share."""

    folder: Path
    shape: str
    features: tuple
    ies: object = None

    @cached_property
    def case(self):
        for name, text in FILES.items():
            (self.folder / name).write_text(text)
        path = self.folder / "case.yaml"
        path.write_text(yaml.safe_dump(site(self.shape, *self.features)), encoding="utf-8")
        return path

    @cached_property
    def planned(self):
        """The summary of the plan, which is in the folder `plan`."""
        return self.run("run", self.case, out=self.folder / "plan")

    @property
    def cost(self):
        return self.planned["total_cost"]

    @property
    def design(self):
        assert self.planned["status"] == "optimal"
        return self.folder / "plan"

    @property
    def year(self):
        kinds = {FEATURES[name].year for name in self.features} - {"same"}
        if len(self.features) > 1 and any(FEATURES[name].shifts for name in self.features):
            # Over the year, energy can also be moved from one month's bill to another's.
            kinds.add("no more")
        return "same" if not kinds else kinds.pop() if len(kinds) == 1 else "other"

    def has(self, *names):
        return bool(set(names) & set(self.features))

    def run(self, name, *arguments, out="out", gap=GAP, report=True):
        """The larger shape tries the reports. It leaves the decomposition, which is blind to shapes, to the other."""
        report = report and (self.shape == "equal" or out != "out")
        method = ("--method", "direct") * (self.shape == "equal")
        flags = "--out", out, "--gap", gap, "--json", "--report" if report else "--no-report"
        done = self.ies(name, *method, *arguments, *flags)
        if done.code == 2:
            raise Refused(done.err)
        assert done.code == 0, done.err
        assert (Path(out) / "report.html").is_file() or not report
        return json.loads(done.out)


def near(value, gaps=3):
    return approx(value, rel=gaps * GAP, abs=1e-4)


def at_most(value, limit, gaps=3):
    return value <= limit + gaps * GAP * abs(limit) + 1e-4


@command("run", shapes=tuple(SHAPES))
def run(cell):
    summary, plan = cell.planned, ies_cli.open_result(cell.design)
    business, bills = summary["business_case"], pd.read_csv(cell.design / "bills.csv")
    assert sum(summary["costs"].values()) == near(cell.cost, 0.01)
    assert business["available"], business
    if cell.has("pathway"):
        return pathway_adds_up(summary, cell.design)
    assert summary["prices"]["available"] or "--prices" in summary["prices"]["reason"]

    def billed(costs):
        return sum(costs.get(part, 0) for part in plan.bill_part.values)

    def paid(costs):
        return sum(costs.values()) - costs.get("risk", 0)

    usual, cash = business["as_usual"]["costs"], pd.read_csv(cell.design / "cash_flow.csv")
    assert (bills.total * bills.probability).sum() == near(billed(summary["costs"]), 0.01)
    if not cell.has("escalation"):
        bought = [billed(costs) + costs.get("outage_energy", 0) for costs in (usual, summary["costs"])]
        assert cash.tariffs[1] == approx(bought[0] - bought[1], abs=0.05)
    present = (1 - 1.05 ** -business["years"]) / 0.05
    assert business["npv"] == approx((paid(usual) - paid(summary["costs"])) * present, abs=1)
    assert summary["life_cycle_cost"] == near(paid(summary["costs"]) * present, 0.01)

    # Each technology's own costs are in its levelised cost.
    own = pd.read_csv(cell.design / "technologies.csv").dropna(subset="own_cost").set_index(["technology", "node"])
    costs = pd.read_csv(cell.design / "costs.csv").query("part != 'shortfall'").groupby(["name", "node"]).cost.sum()
    # A capped grant belongs to no one node.
    if not cell.has("capped support"):
        assert (own.own_cost * own.output_kwh_a_year).values == approx(
            costs.reindex(own.index, fill_value=0).values, abs=0.01
        )
    for table in cell.design.glob("*.csv"):
        header = table.read_text(encoding="utf-8-sig").partition("\n")[0].split(",")
        assert len(header) == len(set(header))
    return None


def pathway_adds_up(summary, folder):
    business, cash = summary["business_case"], pd.read_csv(folder / "cash_flow.csv")
    present = (1 - 1.05**-20) / 0.05
    ours, theirs = (
        sum(costs.values()) - costs.get("risk", 0) for costs in (summary["costs"], business["as_usual"]["costs"])
    )
    assert summary["present_value"] == near(summary["total_cost"] * present, 0.01)
    assert [business["npv"], cash.discounted.sum()] == approx([(theirs - ours) * present] * 2, abs=1)


@command("two periods", "run", ("unequal",))
def two_periods(cell):
    """With nothing changing, each is the plain case. In the second, though, a budget may be spent anew."""
    periods = () if cell.has("pathway") else ("--set", "pathway={years: [2025, 2026], end: 2045}")
    found = cell.run("run", cell.case, *periods, "--method", "direct")
    pathway_adds_up(found, Path("out"))
    assert at_most(found["total_cost"], cell.cost)
    if not any("constraints" in FEATURES[name].keys for name in cell.features):
        assert found["total_cost"] == near(cell.cost)
        assert found["business_case"]["npv"] == worth(cell)


@command("decompose", "run", ("unequal",))
def decompose(cell):
    found = cell.run("run", cell.case, "--method", "decompose", "--no-extras", report=False)
    assert found["total_cost"] == near(cell.cost)
    assert at_most(found["bound"], cell.cost, 0.01)


@command("stochastic value", "run", ("equal",))
def stochastic_value(cell):
    branches = "{only: {probability: 0.5}, twin: {probability: 0.5}}"
    twins = () if cell.planned["time"]["scenarios"] > 1 else ("--set", f"uncertainty.scenarios={branches}")
    found = cell.run("run", cell.case, "--stochastic-value", "--no-extras", *twins, report=False)
    value = found["stochastic_value"]
    assert at_most(value["perfect_information_cost"], found["total_cost"])
    if value["value_of_stochastic_solution"] is not None:
        assert at_most(found["total_cost"], value["mean_design_cost"])
    if twins and cell.year != "other":
        # Two scenarios that are alike leave nothing to know.
        assert (value["perfect_information_cost"], value["mean_design_cost"]) == (near(cell.cost), near(cell.cost))


def holds_over_the_year(cell, year):
    assert (year["serves_all"], year["broken"], year["unserved_energy"]) == (True, [], 0) or cell.year == "other"
    assert year["serves_all"] == (year["status"] not in ("unserved", "over_cap", "over_limit"))


def costs_what_was_planned(cell, cost):
    if cell.year == "same":
        assert cost == near(cell.cost)
    assert at_most(cost, cell.cost) or cell.year == "other"


@command("verify")
def verify(cell):
    year = cell.run("verify", cell.design, *("--samples", 5) * cell.has("sampled days"))
    holds_over_the_year(cell, year)
    costs_what_was_planned(cell, year["total_cost"])
    if cell.year == "same" and not any(FEATURES[name].shifts for name in cell.features):
        assert year["emissions"] == near(cell.planned["emissions"], 30)


@command("refine", "run", ("unequal",))
def refine(cell):
    # Other features may take it on to the year, where the best days to fail are one choice among very many alike.
    gaps = 200 if cell.has("chance of unserved") and len(cell.features) > 1 else 1
    found = cell.run("run", cell.case, "--refine", "--no-extras", gap=gaps * GAP, report=False)
    holds_over_the_year(cell, found["verify"])
    if found["time"]["days"] == cell.planned["time"]["days"]:
        assert found["total_cost"] == near(cell.cost, 3 * gaps)
    elif found["verify"]["serves_all"] and not found["verify"]["days_added"]:
        assert cell.year != "same"


@command("dispatch")
def dispatch(cell):
    year = cell.run("dispatch", cell.design, "--look-ahead", 2208, "--every", 2190)
    holds_over_the_year(cell, year)
    costs_what_was_planned(cell, year["perfect_foresight_cost"])
    assert at_most(year["perfect_foresight_cost"], year["total_cost"]) or not year["serves_all"]
    if not any(FEATURES[name].shifts for name in cell.features):
        assert year["total_cost"] == near(year["perfect_foresight_cost"])


@command("sweep")
def sweep(cell):
    (point,) = cell.run("sweep", cell.case, "--carbon-tax", cell.planned["carbon_tax"])
    assert (point["status"], point["total_cost"]) == ("optimal", near(cell.cost))
    assert point["emissions"] == near(cell.planned["emissions"], 100)
    assert point["npv"] == worth(cell)


def on_one_shape(cell):
    """Business as usual is a second study of the same kind, so the smaller shape tries it."""
    return ["--no-extras"] * (cell.shape == "equal")


def worth(cell):
    """The run's NPV, within the gaps of both sides. With a premium for risk, the mean is not what is minimised."""
    business = cell.planned["business_case"]
    room = (6 * GAP + 0.01 * cell.has("risk aversion")) * business["as_usual"].get(
        "life_cycle_cost", business["as_usual"].get("present_value")
    )
    return approx(business["npv"], abs=room)


def no_spread(path):
    return "--set", f"uncertainty.distributions={{{path}: {{uniform: [0.999999999, 1], apply: factor}}}}"


def samples_equal_the_plan(cell, *arguments, report=True):
    found = cell.run("montecarlo", cell.case, "--design", cell.design, "--samples", 2, *arguments, report=report)
    if cell.has("simulated years"):
        # Each has days of its own.
        assert found["total_cost"]["mean"] == approx(cell.cost, rel=0.05)
    else:
        assert (found["status"], found["total_cost"]["mean"]) == ({"optimal": 2}, near(cell.cost))
        assert found["emissions"]["mean"] == near(cell.planned["emissions"], 100)
        assert "--no-extras" in arguments or found["business_case"]["npv"]["mean"] == worth(cell)


@command("uncertain prices", "montecarlo")
def uncertain_prices(cell):
    samples_equal_the_plan(cell, *no_spread("tariffs.gas.price"), *on_one_shape(cell))


@command("uncertain demand", "montecarlo", ("unequal",))
def uncertain_demand(cell):
    samples_equal_the_plan(cell, *no_spread("buildings.house b.demand.heat"), "--no-extras", report=False)


@command("sensitivity", shapes=("unequal",))
def sensitivity(cell):
    """Both sides are run again, with an input that hardly moves."""
    found = cell.run("sensitivity", cell.case, "--design", cell.design, "--by", 1e-13, "--input", "tariffs.gas.price")
    (moved,) = found["inputs"]
    assert [found["npv"], moved["npv_low"], moved["npv_high"]] == [worth(cell)] * 3


def untaxed(cell):
    """Without its tax and cap a plan costs no more than this, and with neither just this."""
    plan = ies_cli.open_result(cell.design)
    weight = float((1 + plan.get("carbon_rise", 0)) * (1 - plan.get("income_tax", 0)))
    return cell.cost - weight * cell.planned["costs"]["carbon"], not cell.has("carbon tax", "carbon cap")


@command("sampled fronts", "montecarlo", ("equal",))
def sampled_fronts(cell):
    arguments = "--design", cell.design, "--samples", 1, "--pareto-points", 2, *no_spread("tariffs.gas.price")
    found = cell.run("montecarlo", cell.case, *arguments, "--no-extras")
    (cost, exact), points = untaxed(cell), pd.read_csv("out/fronts.csv")
    assert at_most(points.emissions[1], points.emissions[0])
    assert at_most(points.total_cost[0], points.total_cost[1])
    if cell.year != "other" and not cell.has("simulated years"):
        assert set(found["status"]) <= {"optimal", "over_cap"}
        assert points.total_cost[0] == near(cost) if exact else at_most(points.total_cost[0], cost)


@command("pareto")
def pareto(cell):
    (cost, exact), points = (
        untaxed(cell),
        pd.DataFrame(cell.run("pareto", cell.case, "--points", 2, *on_one_shape(cell))["points"]),
    )
    assert points.total_cost[0] == near(cost) if exact else at_most(points.total_cost[0], cost)
    assert points.total_cost.is_monotonic_increasing
    assert on_one_shape(cell) or (points.npv[0] == worth(cell) if exact else points.npv.notna().all())
    assert at_most(points.emissions.iloc[-1], cell.planned["emissions"], 10)


@command("nsga2", "pareto", ("unequal",))
def nsga2(cell):
    arguments = "--design", cell.design, "--algorithm", "both", "--points", 2, "--generations", 10, "--population", 8
    try:
        points = pd.DataFrame(cell.run("pareto", cell.case, *arguments, "--no-extras")["points"])
    except AssertionError as error:
        # A design that only just meets a yearly limit leaves so few generations no room.
        if cell.has("energy constraints") and len(cell.features) > 1 and "breaks constraint_" in str(error):
            return
        raise
    exact, evolved = (points[points.algorithm == name] for name in ("exact", "nsga2"))
    assert at_most(exact.total_cost.min(), min(untaxed(cell)[0], evolved.total_cost.min()))
    assert at_most(exact.emissions.min(), evolved.emissions.min())


@command("value")
def value(cell):
    size = cell.planned["capacity"]["a"]["pump"]
    cell.run("value", cell.case, "--technology", "pump", "--capacities", f"{size},{size + 5}")
    costs = pd.read_csv("out/value.csv").set_index("capacity").total_cost
    assert costs.min() == near(cell.cost)
    assert costs.iloc[-2] == near(cell.cost)


@command("alternatives")
def alternatives(cell):
    found = cell.run("alternatives", cell.case, "--technology", "pump", "--slack", 0.001, "--plans", 1)
    (sizes,), costs = found["ranges"], [plan["total_cost"] for plan in found["plans"]]
    assert sizes["least"] <= sizes["optimum"] <= sizes["most"]
    assert costs[0] == near(cell.cost)
    assert at_most(max(costs), cell.cost * 1.001)


@command("coordinate")
def coordinate(cell):
    try:
        found = cell.run("coordinate", cell.case, "--points", 2, "--no-shapley", gap=0.002)
    except AssertionError as error:
        # A cap that the district can meet may be shared out so that one area cannot.
        if cell.has("carbon cap") and len(cell.features) > 1 and "but not each to its own limit" in str(error):
            return
        raise
    assert at_most(found["bound"], found["total_cost"])
    assert found["distance"] < 0.01
    assert at_most(found["emissions"], found["carbon_budget"])
    # The users take what they took, and owners who plan alone cannot beat the district's optimum.
    assert at_most(cell.planned["bound"], found["total_cost"]) or cell.has("carbon cap")


@command("export")
def export(cell):
    if (done := cell.ies("export", cell.case, "--out", "model.mps")).code == 2:
        raise Refused(done.err)
    assert done.code == 0

    def optimum():
        highs = highspy.Highs()
        highs.setOptionValue("mip_rel_gap", GAP)
        highs.readModel("model.mps")
        highs.run()
        return highs.getObjectiveValue()

    assert optimum() == near(cell.cost)


@pytest.fixture(scope="module")
def cells():
    return {}


@pytest.fixture
def check(cells, tmp_path_factory, ies):
    def check(shape, features, name):
        if (shape, features) not in cells:
            cells[shape, features] = Cell(tmp_path_factory.mktemp("cell"), shape, features)
        cell = cells[shape, features]
        cell.ies = ies
        try:
            assert cell.planned
        except Refused as refusal:
            # Some features rule each other out, whatever the command.
            assert len(features) > 1
            keys = "time.days", "uncertainty.sampled", "charge_from", "netted over a year", "with a pathway"
            assert any(key in str(refusal) for key in keys)
            return
        if reasons := [FEATURES[each].refused[name] for each in features if name in FEATURES[each].refused]:
            with pytest.raises(Refused) as refusal:
                COMMANDS[name].check(cell)
            assert any(reason in str(refusal.value) for reason in reasons)
        else:
            COMMANDS[name].check(cell)

    return check


def cell(shape, features, name, quick):
    return pytest.param(
        shape, features, name, id=f"{' + '.join(features)}-{shape}-{name}", marks=() if quick else pytest.mark.slow
    )


def single_features():
    for feature in FEATURES:
        for shape in SHAPES:
            for name in (name for name, column in COMMANDS.items() if shape in column.shapes):
                yield cell(shape, (feature,), name, quick=shape == "flat" or (feature, shape) == ("plain", "unequal"))


@pytest.mark.parametrize(("shape", "features", "name"), list(single_features()))
def test_each_feature_with_each_command(check, shape, features, name):
    check(shape, features, name)


def three_features():
    for seed in range(int(os.environ.get("IES_MATRIX_SEEDS", 8))):
        draw = random.Random(seed)
        features, shape = tuple(draw.sample(sorted(FEATURES), 3)), draw.choice(["equal", "unequal"])
        yield from (cell(shape, features, name, quick=False) for name in COMMANDS)


@pytest.mark.parametrize(("shape", "features", "name"), list(three_features()))
def test_three_features_at_once(check, shape, features, name):
    check(shape, features, name)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("features", "name"),
    [
        (("chosen direction", "second tariff", "storage"), "pareto"),
        (("feed-in above price", "minimum load", "monthly netting"), "sampled fronts"),
    ],
)
def test_draws_that_strain_the_solver(check, features, name):
    check("equal", features, name)


def test_every_command_that_solves_has_its_column():
    solving = {
        each.callback.__name__ for each in app.registered_commands if "gap" in signature(each.callback).parameters
    }
    assert solving | {"export"} == {column.command for column in COMMANDS.values()}


def parts_in(value):
    if isinstance(value, BaseModel):
        yield value
        value = dict(value)
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from parts_in(inner)


def kinds_in(annotation, found):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in found:
        found.add(annotation)
        for key in annotation.model_fields.values():
            kinds_in(key.annotation, found)
    for inner in get_args(annotation):
        kinds_in(inner, found)
    return found


def keys_of(kind, names):
    """Each under the class that declares it."""
    return {
        f"{[base for base in kind.__mro__ if name in getattr(base, 'model_fields', ())][-1].__name__}.{name}"
        for name in names
    }


def test_every_key_of_the_model_has_its_row():
    cases = [Case.model_validate(site("unequal", feature)) for feature in FEATURES]
    used = {key for part in parts_in(cases) for key in keys_of(type(part), part.model_fields_set)}
    known = {key for kind in kinds_in(Case, set()) for key in keys_of(kind, kind.model_fields)}
    assert sorted(key for key in known - used if not {key, key.partition(".")[0]} & NO_FEATURES) == []
