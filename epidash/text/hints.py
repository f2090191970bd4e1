"""The words for what there is to tell about a model."""

import re

from epidash.core.models.hints import Finding, Hint
from epidash.text.language import N_, _, language
from epidash.text.numbers import number
from epidash.text.symbols import plain_formula, plain_symbol

WORDS = {
    Finding.READ_AS: N_("Read as products: {readings}."),
    Finding.TOTAL_READ_AS: N_("{name} was read as {sum}."),
    Finding.TOTAL_HELD: N_("N is held at {value} in the equations, whatever the people add up to."),
    Finding.COMPARTMENT_ADDED: N_("{name} = {sum} was added as a compartment."),
    Finding.TAKEN_AS_NOT_PEOPLE: N_(
        "Taken as not people and left out of N, because no people enter or leave: {names}."
    ),
    Finding.FACTOR_DIFFERS: N_(
        "{source} loses {loss}, but {target} gains {gain}. The two differ by the factor {factor}; "
        "if they are one flow, write both alike."
    ),
    Finding.TERMS_DIFFER: N_(
        "{source} loses {loss}, but {target} gains {gain}. If they are one flow, write both alike."
    ),
    Finding.SAME_SIGN: N_(
        "The term {term} has the same sign in the equations of {one} and {other}. If it is a flow "
        "between them, one of the signs is wrong."
    ),
    Finding.ENTERS_TWICE: N_(
        "The term {term} leaves {source} once, but enters both {one} and {other}. It was taken to "
        "flow into {one}. Is a share missing, or is one of the two not people?"
    ),
    Finding.SHRINKING_TOTAL: N_(
        "N is {sum} here, so it shrinks as cases end. If your source holds N constant, add its "
        "equation for the removed, which gain what the others lose."
    ),
    Finding.CAPITALS: N_(
        "{flow}: capitals matter. “{small}” is a parameter of its own, and not {name}."
    ),
    Finding.RUN_TOGETHER: N_(
        "“{word}” is a parameter of its own. If you mean {reading}, put blanks between the names."
    ),
    Finding.GOES_ON_WHEN_EMPTY: N_(
        "{flow}: this flow goes on when {name} is empty. Is “* {name}” missing?"
    ),
    Finding.SEEMS_INFECTED: N_(
        "Infection passes through {names}, so R₀ is wrong unless that counts as infected too."
    ),
    Finding.MAY_BE_NOT_PEOPLE: N_(
        "N includes {names}. Mark as not people what is water, a counter or another species."
    ),
    Finding.UNUSED: N_("These have a value, but no formula uses them: {names}."),
    Finding.LOOK_ALIKE: N_("“{name}” looks like “{like}”, but is a parameter of its own."),
}
AS_TYPED = ("word", "small", "like", "flow")


def describe_points(text: str) -> list[str]:
    """A warning for each number such as 10.000, in which a German reader sees thousands."""
    words = _("“{typed}” was read as {value}. For thousands, leave out the point: {whole}.")
    found = re.findall(
        r"(?<![\w.])[1-9]\d{0,2}\.\d{3}(?![\d.]|[eE][-+]?\d)", re.sub("#.*", "", text)
    )
    return [
        words.format(typed=typed, value=number(float(typed), 6), whole=typed.replace(".", ""))
        for typed in dict.fromkeys(found)
        if language() == "de"
    ]


def describe_hint(hint: Hint) -> str:
    """A hint in plain words."""
    if hint.finding is Finding.READ_AS:
        pairs = zip(hint.values["words"], hint.values["products"], strict=True)
        readings = [f"{word} = {plain_formula(product)}" for word, product in pairs]
        return _(WORDS[hint.finding]).format(readings=", ".join(readings))

    def shown(key: str, value: str | tuple[str, ...]) -> str:
        if isinstance(value, tuple):
            return ", ".join(map(plain_symbol, value))
        is_typed = key in AS_TYPED or hint.finding is Finding.LOOK_ALIKE
        return (value if is_typed else plain_formula(value))[:200]

    return _(WORDS[hint.finding]).format(**{k: shown(k, v) for k, v in hint.values.items()})
