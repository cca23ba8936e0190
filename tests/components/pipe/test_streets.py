import numpy as np
import pytest
from pytest import approx

from ies_cli.components.pipe.streets import street_candidates

PLANT = {"p": np.array([0.0, -10])}


def laid(lines, tolerance=5, **consumers):
    points = {name: np.array(point, float) for name, point in consumers.items()}
    return street_candidates([np.array(line, float) for line in lines], PLANT, points, tolerance, 50)


def lengths(candidates):
    return sorted(round(route.length, 6) for route in candidates.routes)


def test_pipes_follow_the_bends_and_stop_at_the_last_building():
    assert lengths(laid([[[-50, 0], [100, 0], [100, 300]]], a=[120, 60])) == [20, 10 + 100 + 60]


def test_streets_that_cross_are_joined():
    assert lengths(laid([[[0, 0], [200, 0]], [[100, -100], [100, 100]]], a=[105, 80])) == [5, 10 + 100 + 80]


@pytest.mark.parametrize("end", [3, 0, -3], ids=["short", "on it", "past it"])
def test_a_loose_end_is_joined_to_the_side_of_a_street(end):
    assert lengths(laid([[[0, 0], [200, 0]], [[100, end], [100, 100]]], a=[105, 80])) == [5, 190]


def test_what_stays_out_of_reach_is_named_with_its_cause():
    found = laid([[[0, 0], [200, 0]], [[100, 8], [100, 200]]], a=[105, 180], b=[900, 900], c=[110, 30])
    assert "ends 8 m short" in found.out_of_reach["a"]
    assert "max_service_length of 50 m" in found.out_of_reach["b"]
    assert found.notes == ["the nearest street of c leads to no plant, so a further one serves instead"]


def test_only_a_ring_offers_both_ways():
    ring = [[[0, 0], [100, 0]], [[100, 0], [200, 0], [200, 100], [100, 100], [100, 0]]]
    found = laid(ring, a=[210, 50], b=[150, 110])
    assert (len(found.routes), len(found.runs)) == (6, 7)
    assert found.distances_from(found.numbers_of("plant")[0])[found.numbers_of("consumer")] == approx([270, 270])


def test_a_crescent_is_joined_at_its_far_end_too():
    crescent = [[50, 0], [50, 200], [250, 200], [250, 2]]
    found = laid([[[0, 0], [300, 0]], crescent], a=[255, 60])
    assert found.distances_from(found.numbers_of("plant")[0])[found.numbers_of("consumer")] == approx([325])
