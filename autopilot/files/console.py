"""Output for a console that cannot print every character: `45 deg` for `45°`, `theta` for `θ`."""

import codecs
import io
import unicodedata

_HANDLER = "autopilot-spelling"
# Click takes a stream that calls itself ASCII for a mistake, and writes UTF-8 to it.
_PLAIN_ASCII = "autopilot_ascii"
_SPELLINGS = {
    "±": "+/-",
    "×": "x",
    "·": "*",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "←": "<-",
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("\u2018\u2019", "'"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **{"α": "alpha", "θ": "theta", "π": "pi", "φ": "phi", "ω": "omega", "ß": "ss"},
}


def adapt(stream: object) -> None:
    """Makes a standard stream spell out what its encoding lacks."""
    if isinstance(stream, io.TextIOWrapper):
        is_ascii = codecs.lookup(stream.encoding).name == "ascii"
        stream.reconfigure(encoding=_PLAIN_ASCII if is_ascii else None, errors=_HANDLER)


def spelt_out(text: str, encoding: str = "ascii") -> str:
    """The text in the characters that the encoding has."""
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    char, end = text[start], start + 1
    if char == "°":
        return " deg" if text[start - 1 : start].isdigit() else "deg", end
    if spelling := _SPELLINGS.get(char):
        gloss = f" ({spelling})"  # as in "θ (theta)", which needs saying only once
        return spelling, end + len(gloss) * text.startswith(gloss, end)
    bare = "".join(c for c in unicodedata.normalize("NFKD", char) if not unicodedata.combining(c))
    # An escape at least tells two names in another script apart.
    return bare if bare.isascii() else char.encode("unicode_escape").decode("ascii"), end


def _find_codec(name: str) -> codecs.CodecInfo | None:
    if name != _PLAIN_ASCII:
        return None
    real = codecs.lookup("ascii")
    return codecs.CodecInfo(
        real.encode,
        real.decode,
        incrementalencoder=real.incrementalencoder,
        incrementaldecoder=real.incrementaldecoder,
        name=name,
    )


codecs.register_error(_HANDLER, _spell)
codecs.register(_find_codec)
