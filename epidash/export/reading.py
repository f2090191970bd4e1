"""The command and the Python call that read a file with the same choices as a page."""

from shlex import quote

from epidash.files.tables.choices import ANSWERS, ROW_LISTS, Choices, spell_spans


def _given(choices: Choices) -> dict[str, object]:
    rows = {n: spell_spans(v) if n in ROW_LISTS else v for n, v in choices.given_rows.items()}
    others = {name: getattr(choices, name) for name in ("time", "column", "of", *ANSWERS)}
    return {n: v for n, v in ({"sheet": choices.sheet} | rows | others).items() if v is not None}


def shell_command(file: str, choices: Choices, model: str) -> str:
    """For a POSIX shell. Only a fit, here of `model`, reads positives out of those tested."""
    file = f"./{file}" if file.startswith("-") else file
    words = ["epidash", "fit", file, model] if choices.of else ["epidash", "read", file]
    groups = [("where", f"{name}={value}") for name, value in choices.where.items()]
    for name, value in [*_given(choices).items(), *groups]:
        flag, text = "--" + name.replace("_", "-"), str(value)
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return " ".join(map(quote, words))


def python_call(file: str, choices: Choices, model: str) -> str:
    """The same as `shell_command`, for a notebook."""
    given = _given(choices) | ({"where": dict(choices.where)} if choices.where else {})
    named = [f"{name}={value!r}" for name, value in given.items()]
    function, first = ("fit", [file, model]) if choices.of else ("read", [file])
    return f"epidash.{function}({', '.join([*map(repr, first), *named])})"
