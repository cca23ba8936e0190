"""YAML text to plain data with the line of every key, read as YAML 1.2 reads it.

PyYAML follows YAML 1.1, where 1e6 is text, `no` is false, 8:00 is 480 and a repeated key silently wins. So only its
parser is used, and values are typed here.
"""

import re
from dataclasses import dataclass, field
from math import inf
from typing import Any

import yaml

from ies_cli.errors import Fault, InputError, KeyPath

MAX_DEPTH = 40
MAX_VALUES = 1_000_000

_INTEGER = re.compile(r"[-+]?\d+(_\d{3})*")
_FLOAT = re.compile(r"[-+]?(\d+(_\d{3})*\.?\d*|\.\d+)([eE][-+]?\d+)?")
_WORDS = {
    "true": True,
    "false": False,
    ".inf": float("inf"),
    "+.inf": float("inf"),
    "-.inf": float("-inf"),
    ".nan": float("nan"),
    "null": None,
    "~": None,
    "": None,
}
_QUOTED_PATH = re.compile(r'((?:^|[-:,\[]) *)"([^"\n]{1,1000}\.[A-Za-z]{2,7})"', re.MULTILINE)
_PASTED_SPACES = re.compile(r"(?:^|(?<=[:,-]))[ \xa0\u3000]+", re.MULTILINE)
_ESCAPE = re.compile(r"\\(\\|/|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|x[89A-Fa-f][0-9a-fA-F])")
_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass
class Document:
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    nulls: set[KeyPath] = field(default_factory=set)
    """The keys that say null, as against those that are left empty."""


def read_yaml(text: str, file: str) -> Document:
    """Repeated and empty keys come back as faults, so that they are reported with all the others."""
    document = Document()
    if not text.isascii():
        # Text from a web page or a Chinese keyboard has spaces that YAML would take for letters.
        text = _PASTED_SPACES.sub(lambda spaces: " " * len(spaces[0]), text)
    text = _QUOTED_PATH.sub(_with_plain_backslashes, text) if "\\" in text else text
    try:
        _check_limits(text, file)
        if root := yaml.compose(text, _Parser):
            document.data = _Reader(document, file).value(root, ())
    except yaml.YAMLError as error:
        raise InputError(_syntax_fault(error, text, file)) from None
    return document


def _with_plain_backslashes(match: re.Match[str]) -> str:
    r"""Nobody means a new line by the \n in "data\new.csv". Escapes as programs write them are left alone."""
    is_plain = "\\" in _ESCAPE.sub("", match[2])
    return match[1] + '"' + (match[2].replace("\\", "\\\\") if is_plain else match[2]) + '"'


@dataclass
class _Extent:
    """Of a value, with its aliases expanded."""

    values: float = 1
    levels: int = 0


def _check_limits(text: str, file: str) -> None:
    """On the flat stream of events, because the composer recurses and aliases multiply."""
    anchors: dict[str | None, _Extent] = {}
    unclosed: list[tuple[str | None, _Extent]] = [(None, _Extent())]
    total: float = 0
    for event in yaml.parse(text, _Parser):
        extent = _Extent()
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((event.anchor, extent))
            # An alias within its own anchor never ends.
            anchors[event.anchor] = _Extent(inf)
            total += 1
        elif isinstance(event, yaml.CollectionEndEvent | yaml.NodeEvent):
            if isinstance(event, yaml.CollectionEndEvent):
                anchor, extent = unclosed.pop()
                anchors[anchor] = extent
            else:
                extent = anchors.get(event.anchor, extent) if isinstance(event, yaml.AliasEvent) else extent
                anchors[event.anchor] = extent
                total += extent.values
            parent = unclosed[-1][1]
            parent.values += extent.values
            parent.levels = max(parent.levels, extent.levels + 1)
        if total > MAX_VALUES or len(unclosed) - 1 + extent.levels > MAX_DEPTH:
            too_many = f"with its aliases expanded, the file has more than {MAX_VALUES:,} keys and values, the limit"
            message = too_many if total > MAX_VALUES else f"nested more than {MAX_DEPTH} levels deep, the limit"
            raise InputError(Fault(message, (), file, event.start_mark.line + 1 if event.start_mark else None))


def _syntax_fault(error: yaml.YAMLError, text: str, file: str) -> Fault:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return Fault(f"not a YAML file: {str(error).splitlines()[0]}", (), file)
    number = error.problem_mark.line + 1
    line = "".join(text.splitlines()[number - 1 : number])
    message = f"not valid YAML: {error.problem}"
    if re.match(r" *\t", line):
        message = "this line is indented with a tab; YAML needs spaces"
    elif line.startswith("```"):
        message = "this line is a Markdown fence, not YAML; remove it and the one that closes it"
    elif re.search(r'"[^"]*\\', line):
        message += "; write a Windows path without quotes, or with forward slashes"
    elif re.search(r"[\s{,]\*\.", line):
        message += "; put a path that starts with * in quotes"
    elif "nesting depth" in message:
        message = f"nested more than {MAX_DEPTH} levels deep"
    elif error.context and error.context_mark:
        message += f" ({error.context} on line {error.context_mark.line + 1})"
    return Fault(message, (), file, number)


def _scalar(node: yaml.ScalarNode) -> Any:
    text = node.value
    if node.style:
        return text
    if _INTEGER.fullmatch(text) and len(text) < 20:
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)


@dataclass
class _Reader:
    document: Document
    file: str

    def fault(self, message: str, path: KeyPath, node: yaml.Node) -> Fault:
        return Fault(message, path, self.file, node.start_mark.line + 1)

    def value(self, node: yaml.Node, path: KeyPath) -> Any:
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            raise InputError(self.fault(f"the tag {node.tag} has no meaning in a case; remove it", path, node))
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node)
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, path)
        for index, item in enumerate(node.value[:1000]):
            self.document.lines[*path, index] = item.start_mark.line + 1
        return [self.value(item, (*path, index)) for index, item in enumerate(node.value)]

    def mapping(self, node: yaml.Node, path: KeyPath) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        seen: dict[str, int] = {}
        for key, item in sorted(node.value, key=lambda pair: pair[0].value != "<<"):
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(self.fault("a key must be a plain name", path, key))
            name, here = key.value, (*path, key.value)
            if name == "<<":
                for parent in item.value if isinstance(item, yaml.SequenceNode) else [item]:
                    if not isinstance(parent, yaml.MappingNode) or parent is node:
                        raise InputError(self.fault("<< takes the alias of another mapping", path, key))
                    merged = self.value(parent, path) | merged
            elif name in seen:
                self.document.faults.append(self.fault(f"given twice, first on line {seen[name]}; keep one", here, key))
            else:
                seen[name] = self.document.lines[here] = key.start_mark.line + 1
                own[name] = self.value(item, here)
                if own[name] is None and item.value:
                    self.document.nulls.add(here)
        return merged | own
