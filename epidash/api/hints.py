"""What the commands and the Python functions both say about a model of one's own."""

from epidash.core.models.declaration import Model
from epidash.core.models.hints import Finding
from epidash.core.notation.advice import hints_for
from epidash.text.hints import describe_hint

REMEDIES = {
    Finding.TAKEN_AS_NOT_PEOPLE: "A field not_people in the file would override this.",
    Finding.MAY_BE_NOT_PEOPLE: "List those in the file's not_people.",
    Finding.SEEMS_INFECTED: "Add it to the file's infected.",
}


def model_hints(model: Model) -> list[str]:
    """How a model's file was read, and what in it may be a slip."""
    return [
        f"{describe_hint(hint)} {REMEDIES.get(hint.finding, '')}".strip()
        for hint in hints_for(model)
    ]
