"""From text in any encoding to UTF-8."""

import codecs
import re
from dataclasses import dataclass

from epidash.files.tables import names
from epidash.files.tables.choices import CODE_PAGES

MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
VOCABULARY = (names.DATE, names.CASES, names.DEATHS, names.NEW, names.TOTAL, *names.UNITS.values())
# What a wrong code page makes of a word: a sign or another script inside a Latin one, a capital
# after a small letter, four accented letters in a row, or parts of a frame.
MOJIBAKE = re.compile(
    r"[a-z][^\w\s!-~’–·]\w|[a-z][\u0370-\u1fff\u2e80-\uffdc][a-z]|[a-zß-ÿ][À-Þ]|[à-ÿ][A-Z][^ -~]"
    r"|[¡-ÿ]{4}|[\x80-\x9f\u2500-\u259f\ue000-\uf8ff\ufffd]"
)
SAMPLE_BYTES, THIN = 2_000_000, 0.8


@dataclass(frozen=True)
class Guess:
    """Some of a text's words in each code page that may be its own, the likeliest first.

    The guess `is_confirmed` if known words appear, and nothing looks wrong.
    """

    samples: dict[str, str]
    is_confirmed: bool

    @property
    def code_page(self) -> str:
        """The likeliest."""
        return next(iter(self.samples))

    def garbles(self, text: str) -> bool:
        """Whether a text may be unreadable. A Latin one stays readable with a wrong accent."""
        letters = re.findall(names.LETTER, text)
        is_foreign = 2 * sum(not letter.isascii() for letter in letters) > len(letters)
        return not self.is_confirmed and (is_foreign or bool(MOJIBAKE.search(text)))


def as_utf_8(content: bytes, encoding: str | None = None) -> tuple[bytes, Guess | None]:
    """The text, and its code page if that had to be guessed."""
    head = content[:2000]
    unicode = next((name for mark, name in MARKS if head.startswith(mark)), "utf-8-sig")
    if unicode == "utf-8-sig" and head.count(0) > len(head) / 3:  # UTF-16 with no mark
        unicode = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if unicode == "utf-8-sig" and content.isascii():
        return content, None
    text = content.decode(encoding or unicode, "replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    # A few broken characters among many sound ones are a damaged byte, or a cut at the end.
    if encoding or unicode != "utf-8-sig" or 4 * broken <= sound:
        return text.encode(), None
    content = content.removeprefix(codecs.BOM_UTF8)
    guess = _guess(content)
    return content.decode(guess.code_page, "replace").encode(), guess


def _guess(content: bytes) -> Guess:
    """Ranks the code pages by the known words that they give, and then as chardet does."""
    import chardet  # noqa: PLC0415 (slow to load)

    # A detector takes a table's digits for a language of their own, so it gets the words alone.
    sample = content[:SAMPLE_BYTES] if not content[:SAMPLE_BYTES].isascii() else content
    cells = dict.fromkeys(re.split(rb'[\r\n\t,;"]+', sample)[:-1] or [sample])
    foreign = [cell for cell in cells if not cell.isascii()][:300] or [content[-200:]]
    plain = [cell for cell in cells if re.fullmatch(rb"[A-Za-z _]{4,40}", cell)][: len(foreign)]
    found = chardet.detect_all(
        b" ".join(foreign + plain)[:20_000], ignore_threshold=True, include_encodings=CODE_PAGES
    )
    likely = {codecs.lookup(each["encoding"] or "ascii").name: each["confidence"] for each in found}
    texts = {page: [cell.decode(page, "replace") for cell in foreign[:60]] for page in CODE_PAGES}

    def evidence(code_page: str) -> tuple[int, float]:
        text = " ".join(texts[code_page])
        words = re.findall(f"{names.LETTER}+", text)
        known = sum(names.says(word, *VOCABULARY) for word in words if not word.isascii())
        confidence = likely.get(codecs.lookup(code_page).name, 0.0)
        soundness = -1 if "\ufffd" in text else 0 if MOJIBAKE.search(text) else 1 + known
        return soundness, confidence / (THIN if code_page == CODE_PAGES[0] else 1)

    samples: dict[str, str] = {}
    for page in sorted(CODE_PAGES, key=evidence, reverse=True):
        if (words := ", ".join(texts[page][:3])[:40]) not in samples.values():
            samples[page] = words
    return Guess(samples, evidence(next(iter(samples)))[0] > 1)
