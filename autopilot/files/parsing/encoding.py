"""From a file's bytes to its text, whichever editor saved it."""

import codecs
import locale
import re
from collections.abc import Iterator
from typing import NamedTuple

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western accents come one or two at a time inside Latin words, and can happen to be valid GBK.
# Other scripts have long runs of high bytes, or a pair standing apart from any word.
_LOOKS_EASTERN = re.compile(
    rb"[\x81-\xfe]{4}|(?<![A-Za-z])[\x81-\xfe]{2}(?![A-Za-z])|(?:[\x82\x83][\x40-\xf1]){2}"
)
# By code page, the bytes of words in its everyday letters. A name is too short for the detectors
# that count letter frequencies: they take Chinese ones for Korean.
_EVERYDAY = {
    "gb18030": rb"(?:[\xa1\xa3\xb0-\xd7][\xa1-\xfe])+",
    "cp949": rb"(?:[\xa1\xa3\xb0-\xc8][\xa1-\xfe])+",
    "cp932": rb"(?:[\x81-\x83\x88-\x98][\x40-\xfc])+",
    "cp1251": rb"(?<![\x80-\xff])[\xa8\xb8\xc0-\xff][\xb8\xe0-\xff]*(?![\x80-\xff])|\xb0",
}
# Hangul's bytes are all everyday Chinese too. But Chinese seldom keeps within them for so many
# different letters, and has no spaces between its words.
_SURELY_KOREAN, _SURELY_KOREAN_WITH_SPACES = 12, 5
_SAMPLE = 20_000
# What comes along, unseen, with text pasted from a web page or a word processor.
_ODD_SPACES = dict.fromkeys(map(chr, (0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000)), " ")
_INVISIBLE = dict.fromkeys("\u200b\u2060\ufeff", "")


class Decoded(NamedTuple):
    text: str
    code_page: str | None = None
    """Set when it had to be guessed."""


def decode(data: bytes) -> Decoded:
    """The text, with plain spaces and `\\n` line ends.

    Keys, words and digits are ASCII in every code page, so a wrong guess can garble a name but
    cannot change what is flown.
    """
    text, code_page = _decode(data)
    # On a file of many megabytes, this is several times faster than a regular expression.
    for odd, plain in ({"\r\n": "\n", "\r": "\n"} | _ODD_SPACES | _INVISIBLE).items():
        text = text.replace(odd, plain)
    return Decoded(text.removesuffix("\x1a"), code_page)  # DOS's end mark


def _decode(data: bytes) -> Decoded:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return Decoded(data.decode(encoding, errors="replace"))
    data = data.removeprefix(codecs.BOM_UTF8)
    if data.count(0) > len(data) / 8:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
        return Decoded(data.decode(encoding, errors="replace"))
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    if sound >= 2 * damaged:  # UTF-8, with at worst a stray byte pasted in
        return Decoded(text, "UTF-8 in part" if damaged else None)
    for encoding in _likely_code_pages(data[:_SAMPLE]):
        try:
            return Decoded(data.decode(encoding), encoding)
        except (UnicodeDecodeError, LookupError):
            continue
    return Decoded(data.decode("cp1252", errors="replace"), "cp1252")


def _likely_code_pages(data: bytes) -> Iterator[str]:
    # On Windows this is the page that Notepad saves in. The western one is the last resort anyway.
    local = locale.getpreferredencoding(do_setlocale=False)
    if local.startswith("cp") and local != "cp1252":
        yield local
    if not _LOOKS_EASTERN.search(data):
        return
    strays = {page: _high_bytes(re.sub(words, b"", data)) for page, words in _EVERYDAY.items()}
    spaced = re.search(rb"[\xa1-\xfe] [\xb0-\xc8]", data)
    letters = len(set(re.findall(rb"[\xa1-\xfe]{2}", data)))
    if not strays["cp949"] and letters >= (
        _SURELY_KOREAN_WITH_SPACES if spaced else _SURELY_KOREAN
    ):
        yield "cp949"
    yield from sorted(strays, key=strays.__getitem__)


def _high_bytes(data: bytes) -> int:
    return len(data) - len(data.decode("ascii", errors="ignore"))
