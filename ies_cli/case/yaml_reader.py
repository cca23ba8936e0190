"""YAML text to plain data with the line of every key, read as YAML 1.2 reads it.

PyYAML follows YAML 1.1, where 1e6 is text, `no` is false, 8:00 is 480 and a repeated key silently wins. So only its
parser is used, and values are typed here.
"""

import codecs
import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from ies_cli.errors import Fault, InputError, KeyPath

MAX_DEPTH = 40
MAX_VALUES = 2_000_000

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
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_Parser = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass
class Document:
    data: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


def decode(content: bytes, file: str) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(Fault("this line is not UTF-8 text; save the file as UTF-8", (), file, line)) from None


def read_yaml(text: str, file: str) -> Document:
    """Repeated and empty keys come back as faults, so that they are reported with all the others."""
    document = Document()
    try:
        _check_depth(text, file)
        if root := yaml.compose(text, _Parser):
            document.data = _Reader(document, file).value(root, ())
    except yaml.YAMLError as error:
        raise InputError(_syntax_fault(error, text, file)) from None
    return document


def _check_depth(text: str, file: str) -> None:
    # The composer recurses, so the depth is checked on the flat stream of events first.
    depth = 0
    for event in yaml.parse(text, _Parser):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else None
            raise InputError(Fault(f"nested more than {MAX_DEPTH} levels deep", (), file, line))


def _syntax_fault(error: yaml.YAMLError, text: str, file: str) -> Fault:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return Fault(f"not a YAML file: {str(error).splitlines()[0]}", (), file)
    number = error.problem_mark.line + 1
    line = "".join(text.splitlines()[number - 1 : number])
    message = f"not valid YAML: {error.problem}"
    if re.match(r" *\t", line):
        message = "this line is indented with a tab; YAML needs spaces"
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
    count: int = 0

    def fault(self, message: str, path: KeyPath, node: yaml.Node) -> Fault:
        return Fault(message, path, self.file, node.start_mark.line + 1)

    def value(self, node: yaml.Node, path: KeyPath) -> Any:
        self.count += 1
        if self.count > MAX_VALUES or len(path) > MAX_DEPTH:
            limits = f"{MAX_VALUES:,} values or {MAX_DEPTH} levels"
            raise InputError(self.fault(f"with its aliases expanded, the file has more than {limits}", path[:1], node))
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
        return merged | own
