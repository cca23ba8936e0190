"""What can be asked of a front."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ies_cli.errors import check_option
from ies_cli.studies.pareto.front import RULES

MAX_POINTS = 200


def check_front(points: int, option: str, compromise: str = RULES[0]) -> None:
    check_option(option, points, 2 <= points <= MAX_POINTS, f"from 2 to {MAX_POINTS}")
    check_option("--compromise", compromise, compromise in RULES, f"one of {', '.join(RULES)}")


@dataclass(frozen=True)
class Genetics:
    """The defaults are those of Ghaemi, Tran and Smith, Table 2."""

    population: int = 11
    generations: int = 1000
    crossover: float = 1
    crossover_index: float = 15
    mutation: float = 1
    mutation_index: float = 20
    seed: int = 0

    @classmethod
    def for_points(cls, points: int, given: Mapping[str, Any]) -> Self:
        return cls(**{"population": max(points, 4)} | {name: each for name, each in given.items() if each is not None})

    def __post_init__(self) -> None:
        ranges = {"population": (4, 10**4), "generations": (1, 10**6), "crossover": (0, 1), "mutation": (0, 1)}
        for name, value in vars(self).items():
            low, high = ranges.get(name, (0, 10**9))
            check_option("--" + name.replace("_", "-"), value, low <= value <= high, f"from {low} to {high:,}")
