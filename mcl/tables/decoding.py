"""Bytes to text."""

import codecs
import re
import unicodedata

from mcl.errors import Place, Problem, refusal

from .options import TableOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
_SAMPLE_BYTES = 1_000_000
_STRAYS = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def decode(data: bytes, label: str, options: TableOptions, notices: list[Problem]) -> str:
    """The file's text, with every line ending in a line feed."""
    encoding = options.encoding or _marked(data)
    remedy = f"Save it as CSV UTF-8, or name its encoding, as in {options.written('encoding', 'cp1252')}."
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = Place(label, data.count(b"\n", 0, error.start) + 1)
        if encoding:
            raise refusal(place, f"this is not {encoding} text. {remedy}") from None
        text, encoding = guessed(data)
        notices.append(Problem(place, f"not valid UTF-8; read as {encoding}. Do names look wrong? {remedy}"))
    except (LookupError, ValueError):
        raise refusal(Place(label), f"`{encoding}` is not a known encoding. {remedy}") from None
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000])) > 2 + len(text[:2000]) // 30:
        raise refusal(
            Place(label, 1), "this is not a text table, a workbook or a Parquet file. Save it as CSV or xlsx."
        )
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x1a\x00").replace("\x00", " ")
    text = unicodedata.normalize("NFC", text)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def guessed(data: bytes) -> tuple[str, str]:
    """What is not valid UTF-8, and how it was read. The guess can change the letters of a name but never a digit."""
    sample = data[:_SAMPLE_BYTES].decode("utf-8", errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", sample)) > 2 * sample.count("\ufffd"):
        return data.decode("utf-8", errors="surrogateescape").translate(_STRAYS), "UTF-8 with stray cp1252 letters"
    encoding = _code_page(data[:_SAMPLE_BYTES])
    return data.decode(encoding, errors="replace"), encoding


def _code_page(sample: bytes) -> str:
    # Western text has its accents one or two at a time, too few for statistics to tell the code page.
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    import charset_normalizer

    words = b" ".join(dict.fromkeys(re.findall(rb"[^\n\r,;\t]+", sample)))
    foreign = b" ".join(word for word in words.split() if not word.isascii())
    best = charset_normalizer.from_bytes(foreign, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
