"""From a file's bytes to its text, whichever editor saved it."""

import codecs
import locale
import re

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
    for encoding in ("utf-8", "gb18030") if _LOOKS_CHINESE.search(data) else ("utf-8",):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    local = locale.getpreferredencoding(do_setlocale=False)
    return data.decode(local if local.startswith("cp125") else "cp1252", errors="replace")
