"""10 kW are needed all day. A kW of sun saves 24 a year, so panels are built until the roof is full."""

import pytest
from parts import case, cost, grid, size, solar

import ies_cli
from ies_cli.results.audit import violations


def house(kw=10, **keys):
    return {"demand": {"electricity": kw}, **keys}


def site(buildings, **technologies):
    return case(buildings=buildings, tariffs=grid(), technologies=technologies or {"pv": panel()})


def panel(capex=1, area=5, **keys):
    return solar(1, capex=capex, roof_per_capacity=area, **keys)


@pytest.mark.rules("sizing: roof")
def test_technologies_share_the_roof(solve):
    # cheap + slim = 10 kW and 5 cheap + 2 slim = 35 m². With a roof each, it would be 7 and 3.
    plan = solve(site({"house": house(roof_area=35)}, cheap=panel(), slim=panel(capex=4, area=2)))
    assert (size(plan, "cheap"), size(plan, "slim"), cost(plan)) == (5, 5, 25)


def test_each_node_has_the_known_roofs_of_its_own_buildings(solve):
    buildings = {
        "pair": house(node="a", roof_area=10, count=2),
        "single": house(node="a", roof_area=5),
        "unknown_at_a": house(node="a"),
        "shaded": house(node="b", roof_area=0),
        "unknown": house(node="c"),
    }
    plan = solve(site(buildings))
    assert [size(plan, "pv", node) for node in "abc"] == [5, 0, 10]


def test_existing_plant_takes_roof_and_plant_on_the_ground_does_not(solve):
    plant = {"old": panel(capacity=2), "new": panel(), "field": panel(capex=2, area=0)}
    plan = solve(site({"house": house(roof_area=25)}, **plant))
    assert (size(plan, "new"), size(plan, "field")) == (3, 5)


@pytest.mark.rules("sizing: built.integer", "sizing: only_if(bought)")
def test_the_roof_bounds_a_yes_or_no_decision(solve):
    # 4 kW would save 4 x 23 = 92, which does not pay for 100. 10 kW would.
    assert size(solve(site({"house": house(roof_area=20)}, pv=panel(fixed_capex=100))), "pv") == 0


def test_plant_that_cannot_fit_is_refused(faults):
    (fault,) = faults(site({"house": house(roof_area=20)}, old=panel(capacity=3), new=panel(capacity={"min": 2})))
    assert "technologies.old.capacity: the existing or least capacity of new and old takes 25 m² of roof" in fault
    assert "site has 20 m²" in fault


def test_a_roof_in_the_way_is_named(write):
    with pytest.raises(ies_cli.InfeasibleError) as error:
        ies_cli.run(write(site({"house": house(roof_area=20)}) | {"tariffs": grid(max_import=1)}))
    assert "short by 5 kW" in str(error.value)
    assert "in the way: the roof_area at site (20 m² for pv)" in str(error.value)


def test_the_audit_sees_a_roof_that_is_overfull(write):
    plan = ies_cli.run(write(site({"house": house(roof_area=20)})))
    assert violations(plan.assign(roof_area=plan.roof_area - 1)) == [
        "more roof is covered than there is, by 1 (node site)"
    ]
