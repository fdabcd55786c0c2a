"""Text as it was saved, made fit for readers that know only UTF-8."""

import codecs
import re


def as_utf8(content: bytes) -> bytes:
    """Text as UTF-8, with plain line ends and no byte-order mark. Binary data stays as it is."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16")
    elif b"\0" in content:
        return content
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            cyrillic = re.search(rb"[\xc0-\xff]{3}", content)  # accented letters stand among plain ones
            text = content.decode("cp1251" if cyrillic else "cp1252", errors="replace")
    if not text.strip():
        raise ValueError("it is empty")
    return re.sub(rb"\r+\n?", b"\n", text.encode())
