"""Writes a printed formula out with plain names and every sign: `βSI/N` as `beta*S*I/N`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from epidash.core.errors import InputError, Problem
from epidash.core.models.spelling import END, GREEK, LATIN, WORD, Names, plain_name, tidied

NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
PIECE = re.compile(rf"(\s*){END}*(?:({NUMBER})|({WORD})|(\*\*|[<>]=|[^\s{END}]))")
# No model may use these names. It may use the later ones, which are functions only if it does not.
RESERVED_FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "min", "max")
FUNCTION_NAMES = {
    **{name: name for name in (*RESERVED_FUNCTIONS, "step", "sign", "abs", "mod", "floor", "tanh")},
    **{"ln": "log", "sgn": "sign", "heaviside": "step"},
}
PROSE = (
    "if",
    "else",
    "otherwise",
    "for",
    "when",
    "where",
    "and",
    "or",
    "mod",
    "ln",
    "wenn",
    "sonst",
    "per",
    "pro",
    "day",
    "year",
    "years",
    "week",
    "weeks",
)
STEP_LETTERS = ("H", "Θ", "θ", "u")  # before a bracket that begins with t


@dataclass(frozen=True)
class Piece:
    """A number, a word, a function or a sign. `gap` is the blank before it.

    A word `is_closed` if it ends in a subscript that was marked as one, as in γ_{DH}.
    """

    kind: str
    text: str
    gap: str = ""
    is_closed: bool = False


@dataclass
class Vocabulary:
    """A model's names, and what may follow each in brackets without being a factor, as in S(t).

    `readings` collects the words that were read as several names, or as another.
    """

    names: Names = field(default_factory=Names)
    arguments: Mapping[str, str] = field(default_factory=dict)
    readings: dict[str, tuple[str, ...]] = field(default_factory=dict)


def pieces_of(text: str, names: Names) -> list[Piece]:
    """Split a formula, and find its functions."""
    text = tidied(text)
    if not re.search("min|max|mod", text):  # where a comma parts no arguments, it is decimal
        text = re.sub(r"(?<=\b0),(?=\d)|(?<=\d),(?=\d\d?(?!\d))", ".", text)
    found = [
        Piece(
            "number" if m[2] else "word" if m[3] else "sign",
            m[m.lastindex or 0],
            m[1],
            text.startswith(END, m.end()),
        )
        for m in PIECE.finditer(text)
    ]
    pieces = []
    for at, piece in enumerate(found):
        after = "".join(other.text + " " for other in found[at + 1 : at + 4])
        pieces += _with_function(piece, after, names) if piece.kind == "word" else [piece]
    return pieces


def _with_function(piece: Piece, after: str, names: Names) -> list[Piece]:
    """The word; or the function at its end, as in `βexp(` and `βe^`, and what stands before it."""
    word = piece.text
    if names.get(word) and word not in RESERVED_FUNCTIONS:
        return [piece]
    endings = {}
    if after.startswith("("):
        endings = {
            word[-len(n) :]: f for n, f in FUNCTION_NAMES.items() if word.lower().endswith(n)
        }
        if re.match(r"\( t [-+]", after):
            endings |= {n: "step" for n in STEP_LETTERS if word.endswith(n) and not names.get(n)}
    elif after.startswith("^") and word.endswith("e") and not names.get("e"):
        endings = {"e": "exp"}
    for ending, function in endings.items():
        before = word.removesuffix(ending)
        is_name = re.fullmatch(r"[a-z]{2,}|.*_", before) and before not in GREEK
        if not is_name or names.readings(before):
            first = [replace(piece, text=before)] * bool(before)
            return [*first, Piece("function", function, "" if before else piece.gap)]
    return [piece]


def angles(pieces: list[Piece]) -> Iterator[bool]:
    """For each piece, whether a π there would be the number: in a function, or after a digit."""
    calls: list[bool] = []  # for each open bracket, whether it is a function's
    for before, piece in zip([Piece("sign", "+"), *pieces], pieces, strict=False):
        if piece.text == "(":
            calls.append(before.kind == "function")
        elif piece.text == ")" and calls:
            calls.pop()
        yield any(calls) or before.kind == "number"


def written_out(text: str, vocabulary: Vocabulary) -> str:
    """The formula in the spelling that `rates` reads. One that has it already stays as it is."""
    pieces = _named(pieces_of(text, vocabulary.names), vocabulary, text)
    pieces = _with_powers_of_e(pieces)
    parts = []
    for at, piece in enumerate(pieces):
        before = pieces[at - 1] if at else Piece("sign", "+")
        begins = piece.kind != "sign" or piece.text == "("
        if begins and (before.kind in ("number", "word") or before.text == ")"):
            if before.kind == piece.kind == "number":
                raise InputError(Problem.RATE_NO_SIGN, rate=text, one=before.text, other=piece.text)
            _check_reach(pieces, at, text)
            parts.append(" * ")
        else:
            parts.append(piece.gap)
        parts.append(piece.text)
    return "".join(parts).strip()


def _named(pieces: list[Piece], vocabulary: Vocabulary, text: str) -> list[Piece]:
    """Each word as the names that it holds."""
    named: list[Piece] = []
    skipped = 0
    for at, (piece, is_angle) in enumerate(zip(pieces, angles(pieces), strict=True)):
        if at < skipped:
            continue
        if piece.kind != "word":
            named.append(piece)
            continue
        found = _names_in(piece.text, vocabulary, text)
        if "π" in piece.text and vocabulary.names.get("Pi") and not is_angle:
            found = tuple("Pi" if name == "pi" else name for name in found)
            vocabulary.readings[piece.text] = found
        named += (
            Piece("word", name, "" if place else piece.gap) for place, name in enumerate(found)
        )
        skipped = at + 1 + _arguments(found[-1], pieces[at + 1 :], vocabulary, text)
    return named


def _names_in(word: str, vocabulary: Vocabulary, text: str) -> tuple[str, ...]:
    ways = [] if word in GREEK else vocabulary.names.readings(word)
    if len(ways) > 1:
        one, other = (" ".join(way) for way in ways)
        raise InputError(Problem.WHICH_NAMES, rate=text, word=word, one=one, other=other)
    if word in PROSE and not vocabulary.names.get(word):
        raise InputError(Problem.WORD_IN_FORMULA, word=word)
    if not ways:  # at least each Greek letter begins a name
        parts = greek_parts(word)
        if len(parts) > 1:
            return tuple(name for part in parts for name in _names_in(part, vocabulary, text))
        if word[0] in LATIN and (rest := vocabulary.names.readings(word[1:])) and word[1:]:
            return (LATIN[word[0]], *rest[0])
        return (plain_name(word),)
    if len(ways[0]) > 1:
        vocabulary.readings[word] = ways[0]
    return ways[0]


def greek_parts(word: str) -> list[str]:
    """A word, cut before each Greek letter that is no subscript."""
    return re.split("(?<=[^_])(?=[Α-Ωα-ω])", word)


def _arguments(name: str, after: list[Piece], vocabulary: Vocabulary, text: str) -> int:
    """How many of the pieces after a name are its arguments. Other brackets hold a factor."""
    if not after or after[0].text != "(" or after[0].gap:
        return 0
    length = next((at + 1 for at, piece in enumerate(after) if piece.text == ")"), 0)
    inside = "".join(piece.text for piece in after[1 : length - 1])
    changes = name in vocabulary.arguments
    if changes and inside in ("t", vocabulary.arguments[name]):
        return length
    if inside == "t":
        raise InputError(Problem.NOT_DEFINED, rate=text, name=name)
    if changes and (inside == "0" or inside.startswith(("t-", "t+"))):
        raise InputError(Problem.OTHER_TIME, rate=text, part=f"{name}({inside})")
    if re.fullmatch("[a-z]{3,}", name) and name not in GREEK and not vocabulary.names.get(name):
        raise InputError(Problem.RATE_FORBIDDEN, rate=text, part=f"{name}(…)")
    return 0


def _with_powers_of_e(pieces: list[Piece]) -> list[Piece]:
    """`e^(x)` becomes `exp(x)`, and `e^-kt` `exp(-kt)`."""
    pieces = list(pieces)
    for at in reversed(range(len(pieces) - 2)):
        if pieces[at].kind != "function" or pieces[at + 1].text != "^":
            continue
        del pieces[at + 1]
        if pieces[at + 1].text != "(":
            end = at + 2
            while end < len(pieces) and pieces[end].kind in ("number", "word"):
                if pieces[end].gap:
                    break
                end += 1
            pieces[at + 1 : end] = [Piece("sign", "("), *pieces[at + 1 : end], Piece("sign", ")")]
    return pieces


def _check_reach(pieces: list[Piece], at: int, text: str) -> None:
    """Print leaves open whether a/bc divides by c, and whether I^pS raises to S."""
    one, other = pieces[at - 1 : at + 1]
    sign = pieces[at - 2].text if at > 1 else ""
    is_open = sign == "/" or (sign in ("^", "**") and one.kind == "word")
    if is_open and one.kind != "sign" and other.kind == "word" and not other.gap:
        raise InputError(
            Problem.WHICH_BRACKETS, rate=text, sign=sign, one=one.text, other=other.text
        )
