"""The remedies for a refusal, and the sentence in which a front end offers any remedies."""

from collections.abc import Callable

from epidash.core.errors import InputError, Problem
from epidash.files.tables.basics.choices import EVERY
from epidash.operations.results import Assumption, Message, Remedy
from epidash.text.language import _
from epidash.text.messages import LONGEST_LIST, describe

MOST_OFFERED = 3  # of the names in a file; the refusal lists more


def refusal_message(error: InputError, longest: int = LONGEST_LIST) -> Message:
    """A refusal with the options that settle it. Its lists are cut to the `longest`."""
    return Message(error.problem.name.lower(), describe(error, longest=longest), _remedies(error))


def _remedies(error: InputError) -> list[Remedy]:
    option, known = next(iter(error.keys), ""), error.values.get("known")
    answers = [str(answer) for answer in known] if isinstance(known, list) else []
    if error.problem is Problem.MORE_CASES:
        return [Remedy("kind", "active")]
    if error.problem is Problem.NOT_WHOLE_PEOPLE:
        return [Remedy("population", error.values["population"])]
    if error.problem is Problem.BLOW_UP and option == "step":
        return [Remedy("step", error.values.get("suitable"), "SMALLER")]
    if error.problem is Problem.UNKNOWN_NAME:
        return []
    if option == "where":
        column = str(error.values.get("column"))
        return [Remedy(option, value, name=column) for value in (*answers[:1], EVERY)]
    if option in ("sheet", "time", "column"):
        is_listed = answers and error.problem is not Problem.WHICH_COLUMN
        named = [Remedy(option, answer) for answer in answers[:MOST_OFFERED] if is_listed]
        is_complete = is_listed and len(named) == len(answers)
        return named if is_complete else [*named[:1], Remedy(option, form="NAME")]
    if option in ("dates", "decimal", "repeats", "unit", "kind"):
        return [Remedy(option, answer) for answer in answers]
    return []


def with_remedies(message: Message, spell: Callable[[Remedy], str]) -> str:
    """A message, and a sentence with its remedies as `spell` writes them."""
    ways = []
    for remedy in message.remedies:
        way = spell(remedy)
        if remedy.option == "model_file":
            way = _("the field {name} in the model’s file").format(name=remedy.name)
        elif remedy.option == "where" and remedy.value == EVERY:
            way = _("{option} to add all up").format(option=way)
        ways.append(way)
    if not ways:
        return message.text
    offer = _("Use {arguments}.")
    if isinstance(message, Assumption):
        offer = _("You can change that with {arguments}.")
    return f"{message.text} {offer.format(arguments=_(' or ').join(ways))}"
