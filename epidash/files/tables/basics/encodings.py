"""From text in any encoding to UTF-8."""

import codecs
import re

from epidash.files.tables.basics import names

MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
# What spreadsheets and agencies write. The first is taken where the evidence is thin.
CODE_PAGES = (
    *("windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254"),
    *("windows-1255", "windows-1256", "windows-1257", "cp874", "iso-8859-2", "koi8-r", "cp866"),
    *("cp850", "mac-roman", "cp932", "euc-jp", "gb18030", "big5hkscs", "cp949"),
)
VOCABULARY = (names.DATE, names.CASES, names.DEATHS, names.NEW, *names.UNITS.values())
ODD = re.compile(r"[a-z][^\w\s!-~]\w|[a-z][\u0370-\uffdc][a-z]")  # inside a Latin word
SAMPLE_BYTES, THIN = 2_000_000, 0.8


def as_utf_8(content: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """The text, and the code page if one had to be guessed."""
    head = content[:2000]
    unicode = next((name for mark, name in MARKS if head.startswith(mark)), "utf-8-sig")
    if unicode == "utf-8-sig" and head.count(0) > len(head) / 3:  # UTF-16 with no mark
        unicode = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if unicode == "utf-8-sig" and content.isascii():
        return content, ""
    text = content.decode(encoding or unicode, "replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    # A few broken characters among many sound ones are a stray byte, or a cut at the end.
    if encoding or unicode != "utf-8-sig" or 4 * broken <= sound:
        return text.encode(), ""
    content = content.removeprefix(codecs.BOM_UTF8)
    code_page = _code_page(content)
    return content.decode(code_page, "replace").encode(), code_page


def _code_page(content: bytes) -> str:
    """The one under which most titles are known words, and of those the likeliest to chardet."""
    import chardet  # noqa: PLC0415 (slow to load)

    # A detector takes a table's digits for a language of their own, so it gets the words alone.
    sample = content[:SAMPLE_BYTES] if not content[:SAMPLE_BYTES].isascii() else content
    cells = dict.fromkeys(re.split(rb'[\r\n\t,;"]+', sample)[:-1] or [sample])
    words = [cell for cell in cells if not cell.isascii()][:300] or [content[-200:]]
    words += [cell for cell in cells if re.fullmatch(rb"[A-Za-z _]{4,40}", cell)][: len(words)]
    found = chardet.detect_all(
        b" ".join(words)[:20_000], ignore_threshold=True, include_encodings=CODE_PAGES
    )
    likely = {codecs.lookup(each["encoding"] or "ascii").name: each["confidence"] for each in found}

    def evidence(code_page: str) -> tuple[int, float]:
        try:
            texts = [word.decode(code_page) for word in words[:60]]
        except UnicodeDecodeError:
            return -1, 0.0
        foreign = re.findall(r"[^\W\d_]+", " ".join(texts))
        known = sum(names.says(word, *VOCABULARY) for word in foreign if not word.isascii())
        odd = ODD.search(re.sub("[’–]", "", " ".join(texts)))
        confidence = likely.get(codecs.lookup(code_page).name, 0.0)
        return (0 if odd else 1 + known), confidence / (THIN if code_page == CODE_PAGES[0] else 1)

    return max(CODE_PAGES, key=evidence)
