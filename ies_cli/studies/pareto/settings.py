"""What can be asked of a front."""

from dataclasses import dataclass

from ies_cli.errors import Fault, InputError

MAX_POINTS = 200


def check_points(points: int, option: str) -> None:
    if not 2 <= points <= MAX_POINTS:
        raise InputError(Fault(f"must be from 2 to {MAX_POINTS}, not {points}", (), option))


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

    def __post_init__(self) -> None:
        ranges = {"population": (4, 10**4), "generations": (1, 10**6), "crossover": (0, 1), "mutation": (0, 1)}
        for name, value in vars(self).items():
            low, high = ranges.get(name, (0, 10**9))
            if not low <= value <= high:
                raise InputError(
                    Fault(f"must be from {low} to {high:,}, not {value}", (), "--" + name.replace("_", "-"))
                )
