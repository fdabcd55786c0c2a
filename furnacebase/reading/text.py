"""Text files in the encodings that people save them in."""

import codecs
import re
from pathlib import Path

from furnacebase.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_bytes(path: Path, *, max_bytes: int) -> bytes:
    """The content of a file of at most `max_bytes`."""
    try:
        with path.open("rb") as file:
            content = b"" if (size := path.stat().st_size) > max_bytes else file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if max(size, len(content)) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes:,} bytes")
    return content


def read_text(path: Path, *, max_bytes: int) -> str:
    """The decoded text of a file of at most `max_bytes`, with plain line ends."""
    return decode(read_bytes(path, max_bytes=max_bytes), source=str(path))


def decode(content: bytes, *, source: str, encoding: str | None = None) -> str:
    """Text from UTF-8, UTF-16, UTF-32, Windows-1251 or Windows-1252, or from the encoding given."""
    encoding = encoding or _encoding(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"{source}: unknown encoding {encoding!r}; try utf-8, cp1251 or cp866") from None
    except UnicodeError:
        raise InputError(f"{source}: not readable as {encoding} text; save it as UTF-8") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{source}: not a text file: line {line} holds the control character {control[0]!r}")
    return re.sub(r"\r*\n|\r", "\n", text) if "\r" in text else text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096].rstrip(b"\x00")
    if head.count(0) > len(head) / 10:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(content[:100_000])
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Cyrillic letters make whole words; accented ones stand among ASCII letters."""
    words = [word for word in re.findall(rb"[A-Za-z\xc0-\xff]+", content) if not word.isascii()]
    signs = (b"\xd7", b"\xd8")  # × and Ø
    western = sum(word in signs or re.search(rb"[A-Za-z]", word) is not None for word in words)
    return "cp1251" if len(words) > 2 * western else "cp1252"
