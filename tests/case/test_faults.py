from textwrap import dedent

import pytest
from parts import boiler, case, gas, grid, store

import ies_cli


def heated(**keys):
    return case({"heat": 10}, tariffs=gas(), technologies={"boiler": boiler(**keys)})


def test_all_faults_come_at_once_with_line_key_and_fix(faults):
    found = faults(
        dedent("""\
        discount_rate: 6
        buildings:
          house:
            demand:
              heat: {file: missing.csv}
              electricity: {daily: [1, 2, 3]}
        tariffs:
          gas: {carrier: gas, price: .nan}
          grid:
            carrier: electricity
            price: 0.2
            price: 0.3
            emissions:
        technologies:
          boiler: {type: converter, input: gas, output: heat, efficiency: 0.9, capx: 100, lifetime: 20}
          pump: {type: converter, input: electricity, output: heat, efficiency: 3, capex: 100}
          tank: {type: storge, carrier: heat}
        uncertainty:
          scenarios: {a: {probability: 0.5}, b: {probability: 0.4}}
        """)
    )
    expected = [
        "1: discount_rate: must be below 1, not 6; for 6% write 0.06",
        "5: buildings.house.demand.heat: ",
        "6: buildings.house.demand.electricity: daily has 3 values, but a day has 24 steps of 1 h",
        "8: tariffs.gas.price: must be a finite number, not nan",
        "12: tariffs.grid.price: given twice, first on line 11",
        "13: tariffs.grid.emissions: has no value",
        "15: technologies.boiler.capx: unknown key; did you mean capex?",
        "16: technologies.pump.capex: capex needs a lifetime",
        "17: technologies.tank.type: unknown type 'storge'; did you mean storage?",
        "19: uncertainty.scenarios: the probabilities add up to 0.9, not 1",
    ]
    assert [fault[: len(start)] for fault, start in zip(found, expected, strict=False)] == expected
    assert ("missing.csv" in found[1], len(found)) == (True, len(expected))


def scenario(**branch):
    return heated(capex=1) | {"uncertainty": {"scenarios": {"only": {"probability": 1, **branch}}}}


def rules(*rules):
    return case({"electricity": 1}, tariffs=grid({"time_of_use": list(rules)}))


TWICE = {name: {"x": {"probability": 1, "set": {"tariffs.gas.price": 2}}} for name in "ab"}
NO_LIFETIME = {"type": "converter", "input": "gas", "output": "heat", "efficiency": 1, "capex": 1}


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (heated(efficiency=0), "boiler.efficiency: must be above 0, but is 0"),
        (heated(efficiency=True), "must be a number, not true"),
        (heated(efficiency="0,9"), "use a decimal point"),
        (heated(efficiency=[1, 2]), "did you mean {daily: [..]}?"),
        (heated(efficiency={"dayly": [1]}), "did you mean daily?"),
        (heated(efficiency={"file": "a.csv", "colum": "x"}), "efficiency.colum: unknown key; did you mean column?"),
        (heated(efficiency={"pv": {}}), "add site:"),
        (heated(efficiency={"days": {"dya": [1] * 4}}), "did you mean day?"),
        (heated(capacity={"maximum": 4}), "capacity.maximum: unknown key; did you mean max?"),
        (heated(capacity={"existing": 5, "max": 4}), "below the existing 5"),
        (heated(capacity={"min": 5, "max": 7, "unit_size": 4}), "no allowed size"),
        (heated(min_load=20), "for 20% write 0.2"),
        (heated(start_cost=1), "needs a min_load"),
        (heated(at=["site"], byproducts={"heat": 1}), "must differ"),
        (heated() | {"technologies": {"boiler": NO_LIFETIME | {"lifetme": 9}}}, "did you mean lifetime?"),
        (heated() | {"technologies": {"boiler": boiler(), "tank": store("heat", charge_efficiency=90)}}, "write 0.9"),
        (heated() | {"tariffs": grid()}, "boiler would, but nothing supplies its input, gas"),
        (heated() | {"carriers": {"haet": {"vent": True}}}, "did you mean heat?"),
        (heated() | {"carriers": {"heat": {"vent": "maybe"}}}, "must be true or false"),
        (heated() | {"time": {"days": {"a": 1}, "typical_days": 4}}, "not both"),
        (heated() | {"time": {"step_hours": 5}}, "must be one of"),
        (heated() | {"version": 2}, "must be 1, not 2"),
        (case({"electricty": 1}, tariffs=grid()), "nothing can supply electricty at site; did you mean electricity?"),
        (case({"electricity": -1}, tariffs=grid()), "must be at least 0"),
        (rules({"hours": "0-12", "value": 1}), "no rule covers 12:00"),
        (rules({"hours": "8-25", "value": 1}), "time_of_use.0.hours: 8-25 is not a range of hours"),
        (rules({"months": "1-12", "value": 1}), "need a calendar"),
        (scenario(scale={"tariffs.gaz.price": 2}), "matches nothing: tariffs has no gaz; did you mean gas?"),
        (scenario(scale={"technologies.*.capex": 2}), "is not operating data"),
        (scenario(set={"tariffs.gas.price": "dear"}), "must be a number"),
        (scenario(scale={"technologies.boiler.efficiency": -1}), "must be above 0"),
        (heated() | {"uncertainty": {"tree": TWICE}}, "also set by"),
    ],
)
def test_one_mistake_is_one_fault(faults, wrong, message):
    [fault] = faults(wrong)
    assert message in fault
    assert fault.partition(":")[0].isdigit()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is not a case"),
        ("- a\n", "is not a case"),
        ("name: a\n", "nothing to plan"),
        ("time:\n\tyear: 2020\n", "2: this line is indented with a tab"),
        ("time: {year: 2020\nname: a\n", "not valid YAML"),
        ("name: !!python/object/apply:os.getcwd []\n", "has no meaning in a case"),
        ("a: " + "[" * 5000 + "]" * 5000, "nested more than"),
        ("a: &a [*a]\n", "aliases expanded"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_is_no_case(faults, text, message):
    assert message in faults(text)[0]


def test_a_missing_case_suggests_its_neighbour(write, tmp_path):
    write(heated(), "hotel.yaml")
    with pytest.raises(ies_cli.InputError, match="no such file; did you mean hotel.yaml"):
        ies_cli.read_inputs(tmp_path / "hotl.yaml")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"tariffs.gaz.price": 1}, "did you mean gas?"),
        ({"technologies.boiler.capx": 1}, "did you mean capex?"),
        ({"links.*.loss": 1}, "matches nothing"),
        ({"carbon_tax": "high"}, "settings: carbon_tax: must be a number"),
    ],
)
def test_a_wrong_setting(faults, settings, message):
    [fault] = faults(heated(), settings)
    assert message in fault


def test_an_output_that_nothing_takes_draws_a_warning(ies, write):
    site = case({"heat": 1}, tariffs=gas(), technologies={"boiler": boiler(), "pump": boiler() | {"output": "haet"}})
    assert "technologies.pump.output: nothing takes haet; did you mean heat?" in ies("validate", write(site)).err
