"""The pages, the styles and the scripts as one file."""

from base64 import b64encode
from collections.abc import Collection, Iterator, Mapping
from hashlib import sha256
from importlib.resources import files

from ies_cli.report.blocks import Html, element
from ies_cli.report.charts import Palette
from ies_cli.report.origins import other_inputs
from ies_cli.report.pages import verify
from ies_cli.report.registry import Page
from ies_cli.report.result import Result
from ies_cli.report.sections.assumptions import assumptions
from ies_cli.version import VERSION

ASSETS = files("ies_cli.report") / "assets"


def document(results: Mapping[Page, Result], fresh: Collection[str]) -> str:
    """It opens on the first page whose file is among `fresh`, or else on the first of all."""
    palette = Palette(each.case for result in results.values() for each in (result, *result.periods.values()))
    opening = min(results, key=lambda page: page.file not in fresh)
    name = results[opening].data.attrs["name"]
    tabs = (element("a", page.title, href=f"#{_anchor(page)}") for page in results)
    pages = (
        element(
            "article",
            element("h1", f"{result.data.attrs['name']}: {page.title}"),
            *(_failed_checks(page, results) if page in (opening, next(iter(results))) else ()),
            *other_inputs(page, results),
            *page.blocks(result, palette),
            assumptions(result, palette, page.assumes(result), set(page.varies(result))),
            data_page=_anchor(page),
            hidden=None if page is opening else "",
        )
        for page, result in results.items()
    )
    sources = (files("plotly") / "package_data/plotly.min.js", ASSETS / "operation.js", ASSETS / "report.js")
    scripts = [Html(source.read_text(encoding="utf-8")) for source in sources]
    head = element(
        "head",
        Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html(f'<meta http-equiv="Content-Security-Policy" content="{_policy(scripts)}">'),
        element("title", f"{name}: energy system report"),
        element("style", Html((ASSETS / "report.css").read_text(encoding="utf-8"))),
    )
    body = element(
        "body",
        element("header", element("b", name), element("nav", *tabs), element("span", "Energy system report")),
        element("main", element("noscript", "The charts need JavaScript."), *pages),
        element("footer", f"Made with ies {VERSION}"),
        *(element("script", script) for script in scripts),
    )
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def _failed_checks(page: Page, results: Mapping[Page, Result]) -> Iterator[Html]:
    plan = next((result for each, result in results.items() if each.file == "results.nc"), None)
    for other, result in results.items():
        if other is not page and other.blocks is verify.blocks:
            yield from verify.failed_check(other.title, result, plan)


def _anchor(page: Page) -> str:
    return page.file.removesuffix(".nc")


def _policy(scripts: list[Html]) -> str:
    """The browser itself then refuses any request, and any script but these."""
    hashes = " ".join(f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" for script in scripts)
    return f"default-src 'none'; script-src {hashes}; style-src 'unsafe-inline'; img-src data: blob:"
