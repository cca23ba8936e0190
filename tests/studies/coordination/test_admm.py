import copy
import pickle
from dataclasses import fields

import numpy as np
import pytest
from random_districts import random_district

from ies_cli.results.audit import violations
from ies_cli.studies.coordination import operation
from ies_cli.studies.coordination.admm import Terms
from ies_cli.studies.coordination.agent import Agent

pytestmark = pytest.mark.slow


def assert_sound(result, within):
    summary, plan, areas = result.summary, result.plan, result.tables["areas"]
    assert summary["status"] == "converged"
    assert max(summary["distance"], summary["gap"]) < within
    assert violations(plan) == []
    places = np.char.add(plan.channel_node.values, plan.channel_carrier.values)
    assert np.abs(plan.flow.values @ (places[:, None] == np.unique(places))).max() < 1e-5
    assert (areas.emissions <= areas.carbon_cap + 1e-5).all()
    assert areas.emissions.sum() == pytest.approx(summary["emissions"])
    assert summary["emissions"] <= summary["carbon_budget"] + 1e-5
    assert result.tables["profits"].cost.sum() == pytest.approx(summary["total_cost"])


@pytest.mark.parametrize("areas", [2, 4, 6])
def test_without_on_off_decisions_it_is_within_a_thousandth_of_the_central_optimum(coordinate, areas):
    """The plant is there already, so no fixed cost flatters the share."""
    result = coordinate(random_district(100 + areas, areas), points=2)
    assert_sound(result, 0.001)
    assert result.tables["trades"].sent_kwh.sum() > 0


@pytest.mark.parametrize(("seed", "areas"), [(5, 2), (103, 3)])
def test_with_them_it_is_within_a_hundredth(coordinate, seed, areas):
    """In the first, both areas would at first keep an engine on whose power the other has to take."""
    result = coordinate(random_district(seed, areas, on_off=True))
    assert_sound(result, 0.01)
    assert result.summary["runs"][0]["rounds"] > 1


def test_an_agent_knows_only_its_own_area_and_hears_only_terms(coordinate, monkeypatch):
    """With all of a neighbour's data changed, it has the same inputs, and the same terms get the same answers."""
    made, watched, heard = [], [], []

    class Watched(Agent):
        def __init__(self, inputs, design, links, *rest):
            super().__init__(inputs, design, links, *rest)
            if "boiler n0" in inputs.converter:
                watched.append(self)
                made.append((inputs, design, links, *rest))

    class Wire:
        """Lets through nothing but the three messages."""

        def __init__(self, agent):
            for name in ("propose", "revise", "commit"):
                setattr(self, name, lambda *message, name=name: self.carry(agent, name, message))

        def carry(self, agent, name, message):
            answer = getattr(agent, name)(*message)
            if agent is watched[0]:
                heard.append((name, copy.deepcopy(message), answer))
            return answer

    coordinator = operation.Coordinator
    monkeypatch.setattr(operation, "Agent", Watched)
    monkeypatch.setattr(
        operation, "Coordinator", lambda border, agents, *rest: coordinator(border, [*map(Wire, agents)], *rest)
    )
    case = random_district(7, 2, on_off=True) | {"carbon_cap": 5000, "coordination": {"shares": {"n0": 0.5, "n1": 0.5}}}
    case["buildings"]["secret"] = {"node": "n0", "demand": {"heat": 1}}
    coordinate(case)
    case["buildings"]["n1"]["demand"] = {"electricity": 77, "heat": 33}
    case["technologies"]["boiler n1"] |= {"efficiency": 0.5, "capacity": 900}
    case["tariffs"]["oil"] = {"carrier": "gas", "price": 0.01, "at": "n1"}
    case["coordination"]["prices"] = {"heat": {"tariff": "gas"}}
    coordinate(case)

    (inputs, design, *_), (other_inputs, other_design, *_) = made
    assert inputs.identical(other_inputs)
    assert design.identical(other_design)
    assert b"secret" not in pickle.dumps(inputs)
    assert [each.name for each in fields(Terms)] == ["aims", "prices", "penalties"]
    agent = Agent(*made[1])
    for name, message, answer in heard:
        assert np.array_equal(getattr(agent, name)(*message), answer)
        assert np.size(answer) == (1 if name == "revise" else len(agent.flows) + 1)
