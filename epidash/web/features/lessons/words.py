"""The words of the widgets in `assets/js/classroom/`."""

from epidash.text.language import N_, _
from epidash.web.ui.markup import Node, widget

LOCAL_ONLY = N_(
    "This address works on this computer only. Serve with --host 0.0.0.0, and open "
    "Epidash by the computer’s name."
)


def step_words() -> dict[str, str]:
    """The labels of a step's questions, and those that compare a sketch with the true curve."""
    return {
        "predict": _("Predict"),
        "try": _("Try it"),
        "answer": _("Answer"),
        "reflect": _("Explain"),
        "check": _("Check"),
        "commit": _("This is my prediction"),
        "skip": _("Skip"),
        "guess": _("Your prediction"),
        "skipped": _("skipped"),
        "unconfirmed": _("not confirmed"),
        "toAxes": _("Go to the axes"),
        "toControl": _("Go to the control (Escape leads back)"),
        "midRun": _("The result appears when the run has ended."),
        "result": _("Result"),
        "tries": _("Your tries"),
        "sketch": _("Your sketch"),
        "sketched": _("a sketch"),
        "needs.words": _("Write down what you expect, or skip."),
        "needs.number": _("Type a number alone, such as 120 or 0.5, or skip."),
        "needs.choice": _("Choose one, or skip."),
        "needs.sketch": _("Draw a curve on the axes, or skip."),
        "needs.answer": _("Give an answer first."),
        "needs.count": _("The question asks how many. Give a number, not a percentage."),
        "fromLink": _("This link holds the answer “{answer}”. It does not count as yours."),
        "changed": _(
            "This step was changed after you had worked on it, so it is open again. Your earlier "
            "work is handed in too."
        ),
        "notKept": _(
            "This browser does not let Epidash store your work. Hand it in before you reload or "
            "close the page."
        ),
        "peaks": _(
            "The true peak is {true} {trueWhen}. Yours, {own} {ownWhen}, is {height} and {time}."
        ),
        "higher": _("{gap} too high"),
        "lower": _("{gap} too low"),
        "asHigh": _("about as high"),
        "later": _("{gap} too late"),
        "earlier": _("{gap} too early"),
        "onTime": _("about on time"),
    }


def start_afresh() -> Node:
    """The button that deletes all work on lessons from this browser, after asking."""
    words = {
        "label": _("Start afresh"),
        "warning": _(
            "This deletes the name, and the answers, sketches and progress of all lessons, from "
            "this browser. Files that were saved stay. It cannot be undone."
        ),
        "confirm": _("Delete my work"),
        "keep": _("Keep it"),
    }
    return widget("StartAfresh", words=words)
