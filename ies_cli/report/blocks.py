"""The pieces of a page. Every plain string that goes in comes out as text, never as markup."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from ies_cli.formatting import count
from ies_cli.report.words import NOTHING, number

MOST_ROWS = 80
WRITTEN_NUMBER = re.compile(rf"{NOTHING}|[−+]?\d.{{0,24}}")


class Html(str):
    """Markup that this package wrote."""


def join(children: Iterable[str]) -> Html:
    return Html("".join(child if isinstance(child, Html) else escape(child) for child in children))


def element(tag: str, *children: str, **attributes: object) -> Html:
    """`kind` stands for the attribute `class`, and an underscore for a hyphen."""
    names = {"class" if name == "kind" else name.replace("_", "-"): value for name, value in attributes.items()}
    written = "".join(f' {name}="{escape(str(value))}"' for name, value in names.items() if value is not None)
    return Html(f"<{tag}{written}>{join(children)}</{tag}>")


def embedded(data: Any) -> Html:
    """Data for the page's script. Without a `<`, nothing in it can end the element."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return element("script", Html(text.replace("<", "\\u003c")), type="application/json")


def section(title: str, lead: str, *blocks: Html) -> Html:
    """Nothing, if there is nothing to put under the title. In print, the title stays with the first block."""
    if not (blocks := tuple(filter(None, blocks))):
        return Html()
    opening = element("div", element("h2", title), element("p", lead, kind="lead"), blocks[0], kind="opening")
    return element("section", opening, *blocks[1:])


def note(text: str) -> Html:
    return element("p", text, kind="note") if text else Html()


def caution(heading: str, text: str) -> Html:
    return element("p", element("strong", heading), " ", text, kind="caution")


def figure(label: str, value: str, unit: str = "", remark: str = "") -> Html:
    amount = element("dd", element("b", value), " ", element("span", unit))
    return element("div", element("dt", label), amount, element("dd", remark, kind="remark"))


def headline(*figures: Html) -> Html:
    return element("dl", *figures, kind="headline")


def columns(*blocks: Html) -> Html:
    """Two abreast."""
    return element("div", *blocks, kind="columns") if any(blocks) else Html()


def in_pairs(blocks: Sequence[Html]) -> list[Html]:
    return [columns(*blocks[first : first + 2]) for first in range(0, len(blocks), 2)]


def choice(label: str, options: Sequence[str], name: str = "") -> Html:
    entries = (element("option", text, value=position) for position, text in enumerate(options))
    select = element("select", *entries, name=name, autocomplete="off")
    return element("label", label, select, hidden="" if len(options) < 2 else None)


def one_of(label: str, views: Mapping[str, Html]) -> Html:
    """One view at a time, picked from a list."""
    if len(views) < 2:
        return join(views.values())
    panes = (element("div", view, hidden="" if position else None) for position, view in enumerate(views.values()))
    return element("div", element("div", choice(label, list(views)), kind="choices"), *panes, kind="one-of")


def swatch(name: str, colour: str) -> Html:
    return join([element("i", kind="swatch", style=f"background:{colour}"), name])


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]], total: Sequence[Any] = (), rest: str = "") -> Html:
    """Numbers and percentages are set to the right. `rest` is the file with the rows that a long table leaves out."""
    if not (rows := list(rows)):
        return Html()
    shown = rows[:MOST_ROWS]
    kinds = ["number" if _are_numbers(cells) else None for cells in zip(*shown, strict=True)]

    def line(tag: str, cells: Sequence[Any]) -> Html:
        texts = (cell if isinstance(cell, str) else number(cell) for cell in cells)
        return element("tr", *(element(tag, text, kind=kind) for text, kind in zip(texts, kinds, strict=True)))

    body = element("tbody", *(line("td", row) for row in shown), line("th", total) if total else "")
    more = f"And {count(len(rows) - len(shown), 'more row')}{rest and f', in {rest}'}." if rows[MOST_ROWS:] else ""
    return element("div", element("table", element("thead", line("th", headers)), body), note(more), kind="table")


def _are_numbers(cells: Sequence[Any]) -> bool:
    return not all(isinstance(cell, str) for cell in cells) or all(map(WRITTEN_NUMBER.fullmatch, cells))
