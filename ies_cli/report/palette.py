"""One colour for each technology, tariff and carrier, the same on every page."""

from collections import Counter
from collections.abc import Iterable, Mapping
from colorsys import hls_to_rgb
from typing import Any

from ies_cli.report.blocks import Html, swatch

INK, GREY, PALE, ACCENT, ALARM = "#1d2733", "#9aa5b1", "#c5cdd5", "#1f6f8b", "#d7191c"
CARRIERS = {"electricity": "#4467a8", "heat": "#c8553d", "cooling": "#3aa6c9", "gas": "#8a7967", "hydrogen": "#2a9d8f"}
# A thing's colour hints at what it does, as long as its family has one left.
FAMILIES = {
    "renewable": ["#f2c12e", "#8fc160", "#c99a06"],
    "storage": ["#3f9b6d", "#a3d1b0", "#22623f"],
    "tariff electricity": ["#5b7fc0", "#2c4577"],
    "tariff": ["#a08c76", "#6b5a48", "#cdbba5"],
    "converter electricity": ["#8e5fa8", "#c3a1d6", "#5b3575"],
    "converter heat": ["#c9503c", "#f0965a", "#8f2d2d", "#e8a9a0"],
    "converter cooling": ["#1d8a99", "#86d0e8", "#125a66"],
}
SERIES = [ACCENT, "#d98cb3", "#7d8f3c", "#b5c46a", "#a34672", "#46535f", "#d9a441", "#b9c3cd", "#7fb8b0"]
GOLDEN_TURN = 0.381966


def nth_colour(position: int) -> str:
    """For lines and parts that are no technology."""
    return SERIES[position] if position < len(SERIES) else _spare(position)


def _spare(position: int) -> str:
    channels = hls_to_rgb((0.9 + position * GOLDEN_TURN) % 1, (0.55, 0.4, 0.68)[position % 3], 0.5)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def faint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


class Palette:
    def __init__(self, cases: Iterable[Mapping[str, Any]]) -> None:
        families: dict[str, str] = {}
        for case in cases:
            for name, tariff in sorted(case["tariffs"].items()):
                families.setdefault(name, "tariff electricity" if tariff["carrier"] == "electricity" else "tariff")
            for name, part in sorted(case["technologies"].items()):
                family = f"converter {part['output']}" if part["type"] == "converter" else part["type"]
                families.setdefault(name, family)
        used: Counter[str] = Counter()
        self._things: dict[str, str] = {}
        for name, family in families.items():
            if used[family] < len(FAMILIES.get(family, ())):
                self._things[name] = FAMILIES[family][used[family]]
            else:
                family = "spare"
                self._things[name] = _spare(used[family])
            used[family] += 1
        self._carriers = dict(CARRIERS)

    def of(self, name: str) -> str:
        """Of a technology or tariff. Buildings and links are grey."""
        return self._things.get(name, GREY)

    def swatch(self, name: str) -> Html:
        return swatch(name, self.of(name))

    def of_carrier(self, name: str) -> str:
        return self._carriers.setdefault(name, _spare(len(self._carriers)))
