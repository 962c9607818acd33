"""From a file's bytes to its text, whichever editor saved it."""

import codecs
import locale
import re
from collections.abc import Iterator

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western accents come one or two at a time inside Latin words, and can happen to be valid GBK.
# Chinese has long runs of high bytes, or a pair standing apart from any word.
_LOOKS_CHINESE = re.compile(rb"[\x81-\xfe]{4}|(?<![A-Za-z])[\x81-\xfe]{2}(?![A-Za-z])")
# What comes along, unseen, with text pasted from a web page or a word processor.
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")


def decode(data: bytes) -> str:
    """The text, with plain spaces and `\\n` line ends.

    A code page has to be guessed. Keys, words and digits are ASCII in all of them, so a wrong
    guess can garble a name but cannot change what is flown.
    """
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
    return _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)).removesuffix("\x1a")  # DOS's end mark


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    if data.count(0) > len(data) / 8:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
        return data.decode(encoding, errors="replace")
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - damaged
    if sound >= 2 * damaged:  # UTF-8, with at worst a stray byte pasted in
        return text
    for encoding in _likely_code_pages(data):
        try:
            return data.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
    return data.decode("cp1252", errors="replace")


def _likely_code_pages(data: bytes) -> Iterator[str]:
    # On Windows this is the page that Notepad saves in. The western one is the last resort anyway.
    local = locale.getpreferredencoding(do_setlocale=False)
    if local.startswith("cp") and local != "cp1252":
        yield local
    if _LOOKS_CHINESE.search(data):
        yield "gb18030"
