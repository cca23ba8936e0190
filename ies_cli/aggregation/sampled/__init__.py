"""Scenarios of one day each, made from the days of the year."""

from ies_cli.aggregation.sampled.sample import Sample, draw_sample
from ies_cli.aggregation.sampled.year import sampled_year

__all__ = ["Sample", "draw_sample", "sampled_year"]
