"""Finding a file that a case names, and reading it as text, whichever program saved it."""

import codecs
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ies_cli.errors import InputError, did_you_mean

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("utf-8", "cp1252", "gb18030", "cp1250", "cp1251", "cp932", "cp949", "cp950", "cp1253", "cp1254")
_OLD_CODE_PAGES = ("cp1255", "cp1256", "cp1257", "cp874", "cp850", "mac_roman")
_HEAD_BYTES = 65536


def read_file(folder: Path, written: str, limit: int, advice: str) -> bytes:
    """`advice` is for a file of more than `limit` bytes. Messages leave it to the caller to name the file."""
    if re.match(r"https?://", written):
        raise InputError("is an address; download the file and give its path")
    try:
        path = locate(folder, written)
        if path.is_dir():
            raise InputError("is a folder; name a file in it")
        # A pipe has no size until it is read.
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > limit else file.read(limit + 1)
        if max(path.stat().st_size, len(content)) > limit:
            raise InputError(f"has more than {limit / 1e6:g} MB, the limit; {advice}")
        return content
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Puts the name of a file, or of a part of it, before the message of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def is_absolute(written: str) -> bool:
    """On any system."""
    return re.match(r"[/\\~]|[A-Za-z]:[/\\]|https?://", written) is not None


def locate(folder: Path, written: str) -> Path:
    """Follows a path as Windows would, so that a case written there runs anywhere."""
    path = folder
    for part in Path(written.replace("\\", "/")).expanduser().parts:
        if not (path / part).exists():
            if re.fullmatch("[A-Za-z]:", part):
                raise InputError(f"not found: this system has no drive {part}; give the path from the case file")
            names = sorted(entry.name for entry in path.iterdir()) if path.is_dir() else []
            alike = [name for name in names if _folded(name) == _folded(part)]
            if len(alike) != 1:
                raise InputError(f"not found: there is no {part} in {path.resolve()}; {did_you_mean(part, names)}")
            part = alike[0]
        path /= part
    return path


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def decode(data: bytes, encoding: str | None = None, errors: str = "strict") -> str:
    """The text, without a byte-order mark and with \\n between lines. A mark in the file outranks `encoding`."""
    if not encoding or data.startswith((codecs.BOM_UTF8, *(mark for mark, _ in _MARKS))):
        encoding = detect_encoding(data)
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = data.decode(encoding, errors)
    except LookupError:
        raise InputError(f"{encoding} is not a known encoding; try utf-8, cp1252 or gbk") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line} is not valid {encoding}; save the file as UTF-8") from None
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(f"is not a text file, or is damaged: line {line} holds a zero byte; save it again as UTF-8")
    return text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_that_spells(words: Sequence[str], data: bytes) -> str | None:
    """The legacy code page in which the top of a file holds these words: better evidence than any guess."""
    foreign = [word for word in words if not word.isascii()]
    if not foreign or detect_encoding(data).startswith("utf"):
        return None
    for page in _CODE_PAGES + _OLD_CODE_PAGES:
        head = data[:_HEAD_BYTES].decode(page, "replace").casefold()
        if all(word.strip().casefold() in head for word in foreign) and is_valid_in(data, page):
            return page
    return None


def is_valid_in(data: bytes, encoding: str) -> bool:
    with suppress(UnicodeError):
        data.decode(encoding)
        return True
    return False


def detect_encoding(data: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    data = data.removeprefix(codecs.BOM_UTF8)
    head = data[:_HEAD_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    # UTF-8 with a few damaged bytes is still UTF-8, and is reported as damaged.
    foreign = re.findall(r"[^\x00-\x7f]", "" if is_valid_in(data, "utf-8") else data.decode("utf-8", "replace"))
    if foreign.count("\ufffd") <= len(foreign) / 5:
        return "utf-8"
    if re.search(rb"(?:[\x82\x83][\x40-\xf1]){3}", head) and is_valid_in(data, "cp932"):
        # Three kana in a row.
        return "cp932"
    # Chinese comes in runs of byte pairs; accented Latin letters mostly stand alone.
    runs = re.findall(rb"[\x80-\xff]+", head)
    if sum(len(run) for run in runs if len(run) % 2 == 0) > 0.8 * sum(map(len, runs)) and is_valid_in(data, "gb18030"):
        return "gb18030"
    return "cp1252" if is_valid_in(data, "cp1252") else "latin-1"
