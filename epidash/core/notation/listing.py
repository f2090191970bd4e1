"""A model as typed, line by line: flows or differential equations, definitions and values."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import product
from typing import Self

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most, to_number
from epidash.core.models.events import spell
from epidash.core.models.rates import parse_number
from epidash.core.models.spelling import END, WORD, Names, name_parts, plain_name, tidied
from epidash.core.notation.new_names import Formula, new_names

_OF_T = r"(?:\(t\))?"
# Left sides, with no blanks: dS/dt, d/dt S, S', Ṡ and dSdt.
DERIVATIVES = (
    rf"\(*d\(?({WORD})\)?{_OF_T}\)?/\(?d[tT]\)*",
    rf"\(*d\)?/\(?dt\)*\(?({WORD}){_OF_T}\)?",
    rf"({WORD})(?:'|\^')",
    rf"({WORD})'\(t\)",
    r"d([A-Z]\w*?)_?dt",
)
FLOW = re.compile(rf"\s*({WORD})?{END}*\s*--?>\s*({WORD})?{END}*\s*:(.*)", re.DOTALL)
DEFINED = re.compile(rf"({WORD})(?:\(([\w,]+)\))?")
LINE_END = re.compile(r"[\s,.;]*(?:(?<=[\s,.;])\(\d+(?:\.\d+)?[a-z]?\))?[\s,.;]*$")  # (2.1)
NEXT_STATEMENT = re.compile(r"[,;](?=\s*[^\s,;=<>+*-][^,;=<>+*-]{0,30}=)(?<!\d,(?=\d))")
LATEX_FRAME = re.compile(r"\\(begin|end|label|tag)\{[^{}]*\}(\{[lcr]+\})?|\\[\\\[\]]|\$")
UNIT = re.compile(
    r"\s*(?:(?:per |pro |/)(?:day|d|Tag)|(?:days?|d)\^\(?-1\)?| days?| Tage| people)$"
)
DOT = "\N{COMBINING DOT ABOVE}"


@dataclass(frozen=True)
class Line:
    """A right side with its line's number. A flow has a target or a `name`, which is its source."""

    number: int
    name: str | None
    text: str
    target: str | None = None
    arguments: str = ""  # of a definition such as f(I)


@dataclass(frozen=True)
class Statement:
    """A value as it was typed, with its line's number. `1/γ = 7` states a period."""

    number: int
    text: str
    is_period: bool = False

    def restated(self, line: str, value: float) -> str:
        """Its line with another value. All else stays as it is."""
        code, *comment = line.partition("#")
        left, _, right = self.text.strip().partition("=")
        old = UNIT.sub("", LINE_END.sub("", right)).strip()
        found = re.search(rf"(?<![\w/]){re.escape(left)}=", code)
        start, end = found.span() if found else (0, 0)
        if self.is_period and not value:
            left = code[start:end].replace("1", "", 1).replace("/", "", 1).lstrip()
            code, end, old = code[:start] + left + code[end:], start + len(left), right.strip()
        new = f"{1 / value if self.is_period and value else value:.15g}".replace("e+", "e")
        if "," in old:  # with three decimals, the comma would seem to mark thousands
            new = re.sub(r"^-?[1-9]\d*\.\d{3}$", r"\g<0>0", new).replace(".", ",")
        return "".join([code[:end], code[end:].replace(old, new, 1), *comment])


@contextmanager
def in_line(number: int, *, in_equations: bool) -> Iterator[None]:
    """A refusal names the line."""
    try:
        yield
    except InputError as error:
        number_at_fault = error.values.get("flow_line", number)  # of a definition that it uses
        raise error.at(flow_line=number_at_fault, in_equations=in_equations) from None


@dataclass
class Listing:
    """`values` are those given as `β = 0.3` or `S(0) = 990`. `kept` are all other statements."""

    flows: list[Line] = field(default_factory=list)
    equations: list[Line] = field(default_factory=list)
    definitions: list[Line] = field(default_factory=list)
    of_total: Line | None = None  # the equation for N
    values: dict[str, float] = field(default_factory=dict)
    statements: dict[str, Statement] = field(default_factory=dict)  # of the values
    kept: list[str] = field(default_factory=list)

    @classmethod
    def of_text(cls, text: str) -> Self:
        """Read a text that may have empty lines and comments."""
        lines = {n: line.partition("#")[0].strip() for n, line in enumerate(text.splitlines(), 1)}
        return cls.read({number: line for number, line in lines.items() if line})

    @classmethod
    def read(cls, lines: Mapping[int, str]) -> Self:
        """Classify the lines by their left sides. The right sides are parsed later."""
        at_most("flows", len(lines), limits.FLOWS)
        listing, has_flows = cls(), any(re.search("->|→", line) for line in lines.values())
        for number, line in lines.items():
            with in_line(number, in_equations=not has_flows):
                at_most("characters", len(line), limits.LINE_CHARACTERS)
                parts = _statements(LATEX_FRAME.sub("", line))
                listing.kept += [part.strip() for part in parts if listing._add(number, part)]
        listing._find_starting_sizes()
        at_most("compartments", len(listing.compartments), limits.COMPARTMENTS)
        if listing.flows and listing.equations:
            raise InputError(Problem.FLOWS_AND_EQUATIONS, flow_line=listing.flows[0].number)
        return listing

    def _add(self, number: int, typed: str) -> bool:
        """Add a statement. Returns whether it is kept, as all are but plain values."""
        text = tidied(typed).replace(":=", "=")
        if flow := FLOW.fullmatch(text):
            source, target = (name and plain_name(name) for name in flow.groups()[:2])
            if source == target:
                raise InputError(Problem.FLOW_SYNTAX, flow=typed)
            self.flows.append(Line(number, source, _typed_part(typed, ":"), target))
            return True
        left, equals, _ = text.partition("=")
        left = unicodedata.normalize("NFD", re.sub(rf"[\s{END}]", "", left))
        right = LINE_END.sub("", _typed_part(typed, "="))
        if equals and (name := _differentiated(left.removeprefix("-"))):
            line = Line(number, self._new(name), f"-({right})" if left.startswith("-") else right)
            if line.name == "N":
                self.of_total = line
            else:
                self.equations.append(line)
        elif equals and (period := re.fullmatch(f"1/({WORD})", left)):
            self.values[plain_name(period[1])] = to_number(left, f"1/{_value(left, right)}")
            self.statements[plain_name(period[1])] = Statement(number, typed, is_period=True)
            return False
        elif equals and "=>" not in text and (defined := DEFINED.fullmatch(left)):
            line = Line(number, plain_name(defined[1]), right, None, defined[2] or "")
            return self._define(line, typed)
        else:
            is_equation = equals and "=>" not in text
            raise InputError(
                Problem.NO_EQUATION if is_equation else Problem.FLOW_SYNTAX, flow=typed
            )
        return True

    def _define(self, line: Line, typed: str) -> bool:
        name = str(line.name)
        try:
            value = _value(name, line.text)
        except InputError:
            if line.arguments == "0":
                raise
        else:
            if line.arguments in ("", "0"):
                name = "Pi" if name == "pi" else name
                self.values[name], self.statements[name] = value, Statement(line.number, typed)
                return False
        self._new(name)
        self.definitions.append(line)
        return True

    def _find_starting_sizes(self) -> None:
        """`S₀ = 990` is a starting size, unless a formula uses it. `R₀` alone is not."""
        texts = " ".join(
            tidied(line.text) for line in (*self.flows, *self.equations, *self.definitions)
        )
        sizes = {
            word: name
            for name, word in product(self.compartments, self.values)
            if re.fullmatch(f"{name}_?0", word) and not re.search(f"{name}_?0", texts)
        }
        if set(sizes.values()) != {"R"}:
            self.values = {sizes.get(word, word): value for word, value in self.values.items()}
            self.statements = {sizes.get(word, word): s for word, s in self.statements.items()}

    def _new(self, word: str) -> str:
        name = plain_name(word)
        if Names(str(line.name) for line in (*self.equations, *self.definitions)).get(name):
            raise InputError(Problem.DEFINED_TWICE, name=name)
        return name

    @property
    def compartments(self) -> tuple[str, ...]:
        """In the order in which the lines first name them."""
        ends = (end for line in (*self.flows, *self.equations) for end in (line.name, line.target))
        return tuple(dict.fromkeys(end for end in ends if end))

    def subscripted_totals(self, taken: Sequence[str]) -> dict[str, tuple[str, ...]]:
        """`N_h` adds up the compartments with the subscript h, unless it has another meaning."""
        known = Names([*taken, *self.compartments, *(str(line.name) for line in self.definitions)])
        parts: dict[str, tuple[str, ...]] = {}
        for name in self.compartments:
            if (index := name_parts(name)[1]) and not known.get(total := f"N_{index}"):
                parts[total] = (*parts.get(total, ()), name)
        return {total: part for total, part in parts.items() if len(part) > 1}

    def parameters(self, totals: Sequence[str], earlier: Sequence[str]) -> list[str]:
        """The names in the right sides or with a value, apart from states and definitions."""
        formulas = [
            *(Formula(line.text, line.name, is_flow=True) for line in self.flows),
            *(Formula(line.text, line.name) for line in self.equations),
            *(Formula(line.text, "N") for line in [self.of_total] if line),
            *(Formula(line.text) for line in self.definitions),
        ]
        defined = [str(line.name) for line in self.definitions]
        states = Names([*self.compartments, *totals, *defined])
        typed = [Names(earlier).plain(name) for name in self.values if not states.get(name)]
        given = [name for name in (*earlier, *typed) if not states.get(name)]
        implied = self.subscripted_totals([*totals, *given])
        return list(dict.fromkeys([*new_names(formulas, [*states.all, *implied], given), *typed]))

    def lines(self, *, with_total: bool) -> list[str]:
        """All statements but the values. With equations, `N = 1000` may be more than a value."""
        is_kept = with_total and self.equations and "N" in self.values
        return [*self.kept, f"N = {spell(self.values['N'])}"] if is_kept else self.kept


def _value(name: str, text: str) -> float:
    text = UNIT.sub("", tidied(text).strip())
    return parse_number(name, re.sub(r"(?<=\d),(?=\d)(?!\d{3}(?![\de]))|(?<=\b0),", ".", text))


def _statements(line: str) -> list[str]:
    """The statements in a line, which commas or semicolons separate."""
    if not line.strip(" \t&,."):
        return []
    if re.search("->|→", line):
        return [line]
    parts: list[str] = []
    for part in NEXT_STATEMENT.split(line):
        if parts and ("=" not in parts[-1] or parts[-1].count("(") > parts[-1].count(")")):
            parts[-1] += f",{part}"
        else:
            parts.append(part)
    return [statement for part in parts for statement in _total_statements(part) or [part]]


def _total_statements(line: str) -> list[str]:
    """`S + I + R = N`, `S + I + R = 1` and `N = S + I + R = 1000` say what N is."""
    sides = [LINE_END.sub("", side).strip() for side in line.split("=")]
    bare = [re.sub(rf"[\s{END}]|\(t\)", "", tidied(side)) for side in sides]
    sums = [at for at, side in enumerate(bare) if re.fullmatch(rf"{WORD}(\+{WORD})+", side)]
    if len(sums) != 1 or (len(sides) == 2 and sums != [0]):
        return []
    name = next((side for side in bare if re.fullmatch(WORD, side)), "N")
    return [f"{name} = {side}" for side, plain in zip(sides, bare, strict=True) if plain != name]


def _typed_part(typed: str, sign: str) -> str:
    return (typed if sign in typed else tidied(typed)).partition(sign)[2].strip()


def _differentiated(left: str) -> str | None:
    """The compartment whose derivative a left side is."""
    if DOT in left:
        left = left.replace(DOT, "").removesuffix("(t)") + "'"
    found = (re.fullmatch(form, left) for form in DERIVATIVES)
    return next((match[1] for match in found if match), None)
