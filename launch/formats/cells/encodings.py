"""From bytes to text."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from swarmshop.formats.cells.edition import is_earlier
from swarmshop.formats.errors import CUT_SHORT, quoted
from swarmshop.solver.errors import InputError

_MARKS = {  # UTF-32's marks begin like UTF-16's, so they come first
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_ZERO_BYTES = {  # unmarked wide text: where its first ASCII characters have their zeros
    rb"(?:[^\0]\0\0\0){2}": "utf-32-le",
    rb"(?:\0\0\0[^\0]){2}": "utf-32-be",
    rb"(?:..){0,200}?(?:[^\0]\0){3}": "utf-16-le",
    rb"(?:..){0,200}?(?:\0[^\0]){3}": "utf-16-be",
}
_OTHER_KINDS = {
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"%PDF": "a PDF document. Save the table as CSV or .xlsx",
}
_CYRILLIC = re.compile(rb"[\xc0-\xff][\xe0-\xff\xb8]*")  # a word in cp1251
# Kana and common kanji begin with a byte that is a rare sign in the West. The second may be ASCII.
_JAPANESE = re.compile(rb"(?<![a-z\x80-\xff])(?:[\x81-\x9f][@-~\x80-\xfc]){2}(?![a-z])")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "big5"]


class Text(NamedTuple):
    content: str  # every line end is \n
    code_page: str | None = None  # set if the encoding had to be inferred


def decode(data: bytes, expected: Iterable[str] = ()) -> Text:
    """`expected` are names that the text should hold. They give its code page away."""
    for magic, kind in _OTHER_KINDS.items():
        if data.startswith(magic):
            raise InputError(f"this is {kind}.")
    content, code_page = _decoded(data, expected)
    content = content.replace("\ufeff", "").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    if "\0" in content:
        raise InputError("this is neither text nor a workbook: it has NUL bytes.")
    content = content.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not content or content.isspace():
        raise InputError("it is empty.")
    return Text(content, code_page)


def code_page_notes(code_page: str | None, texts: Iterable[str]) -> list[str]:
    """A warning, if an inferred code page shows in any of the texts."""
    for text in texts if code_page else ():
        if not text.isascii() or "\\x" in text:
            cure = f"If {quoted(text)} looks wrong, save it as UTF-8."
            return [f"it is not valid UTF-8 and was read as {code_page}. {cure}"]
    return []


def _decoded(data: bytes, expected: Iterable[str]) -> Text:
    if wide := _wide_encoding(data):
        try:
            return Text(data.decode(wide))
        except UnicodeDecodeError as error:
            hint = CUT_SHORT if error.end >= len(data) else "Save it again as UTF-8."
            raise InputError(f"byte {error.start} is not valid {wide.upper()}. {hint}") from None
    try:
        return Text(data.decode())
    except UnicodeDecodeError as error:
        first = error.start
    sample = data[max(0, first - 2000) : first + 3000]
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if data.startswith(codecs.BOM_UTF8) or len(re.findall(r"[^\0-~]", as_utf8)) > 3 * damaged:
        # UTF-8 with a few Western letters pasted in.
        content = data.decode(errors="surrogateescape")
        return Text(content.translate({0xDC00 + byte: byte for byte in range(128, 256)}), "UTF-8")
    code_page = _code_page(sample, expected)
    # Bytes that the page lacks stay distinct, so that two names never become one.
    return Text(data.decode(code_page, "backslashreplace"), code_page)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Read one byte off, either UTF-16 looks like the other. The line ends tell them apart.
    fits = [name for zeros, name in _ZERO_BYTES.items() if re.match(zeros, data, re.DOTALL)]
    return max(fits, key=lambda name: data[:4000].decode(name, "ignore").count("\n"), default=None)


def _code_page(sample: bytes, expected: Iterable[str]) -> str:
    """Western text has its accents among ASCII letters; other scripts have whole words of them."""
    foreign = [name for name in expected if not name.isascii()]
    for page in _CODE_PAGES:
        text = sample.decode(page, "replace")
        if any(name in text for name in foreign):
            return page
    with suppress(UnicodeDecodeError):
        is_likely = _JAPANESE.search(sample) and not is_earlier()
        if is_likely and codecs.getincrementaldecoder("cp932")().decode(sample):
            return "cp932"
    words = [word for word in re.findall(rb"[@-~\x80-\xff]+", sample) if not word.isascii()]
    letters = b"".join(words)
    if b"\0" in sample or 5 * sum(byte > 127 for byte in letters) <= 3 * len(letters):
        return "cp1252"
    if len(letters) > 2 and all(_CYRILLIC.fullmatch(word) for word in words):
        return "cp1251"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best and len(letters) > 2 else "cp1252"
