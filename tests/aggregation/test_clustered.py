import numpy as np
import pandas as pd
import pytest
from parts import case, grid, solar

import ies_cli

PATH = "technologies.pv.availability"
HISTORY = {"file": "sun.csv"}


@pytest.fixture(autouse=True)
def sun(write):
    """One day in five is dull. January has half the sun of the other months."""
    days = np.where(np.arange(365) % 5 == 0, 0.2, 0.8) * np.where(np.arange(365) < 31, 0.5, 1)
    write(pd.DataFrame({"sun": np.outer(days, [0, 1, 0.5, 0]).ravel()}).to_csv(index=False), "sun.csv")
    return days


def site(availability, time, **keys):
    uncertainty = {"clustered": {"sun": {"series": PATH, **keys}}}
    return case(
        {"electricity": 1}, tariffs=grid(), technologies={"pv": solar(availability, capex=1)}, uncertainty=uncertainty
    ) | {"time": time | {"step_hours": 6}}


@pytest.mark.parametrize("by", ["hour", "day"])
def test_branches_and_their_weights_come_from_the_history(write, by):
    inputs = ies_cli.read_inputs(
        write(site(0, {"days": {"summer": 365}}, history=HISTORY, months={"summer": "6"}, by=by))
    )
    assert inputs.probability.to_series().to_dict() == pytest.approx({"sun=1": 0.2, "sun=2": 0.8})
    assert inputs.renewable_availability.values.reshape(2, 4) == pytest.approx(np.outer([0.2, 0.8], [0, 1, 0.5, 0]))


def test_on_a_calendar_each_month_keeps_its_mean(write, sun):
    inputs = ies_cli.read_inputs(write(site(HISTORY, {"typical_days": "all"})))
    expected = (inputs.renewable_availability * inputs.probability).sum("scenario").sel(hour=6).values.ravel()
    assert (expected[0], expected.sum()) == pytest.approx((sun[:31].mean(), sun.sum()), rel=1e-4)


def test_it_multiplies_with_a_tree(write):
    tree = {"tree": {"price": {"low": {"probability": 0.5}, "high": {"probability": 0.5, "scale": {PATH: 2}}}}}
    both = site(0, {"days": {"summer": 365}}, history=HISTORY, months={"summer": "6"})
    both["uncertainty"] |= tree
    inputs = ies_cli.read_inputs(write(both)).sel(scenario="price=high, sun=2")
    assert (float(inputs.probability), float(inputs.renewable_availability.max())) == pytest.approx((0.4, 1.6))


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (site(1, {"days": {"a": 365}}), "needs a `history`"),
        (site(1, {"typical_days": 2}), "nothing to cluster"),
        (site(1, {"typical_days": 2}, series="technologies.pv.availabilty"), f"did you mean {PATH}?"),
    ],
)
def test_a_bad_set_of_branches(faults, wrong, message):
    assert message in faults(wrong)[0]
