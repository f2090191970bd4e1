"""Refusals and warnings as sentences, which name the argument that would help."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import ParamSpec, TypeVar

from epidash.api.messages import as_argument
from epidash.core.errors import InputError, Problem
from epidash.operations.refusals import refusal_message, with_remedies
from epidash.text.language import _
from epidash.text.messages import describe

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class EpidashError(ValueError):
    """An input that Epidash cannot use. Its text says why, and what to change."""

    __module__ = "epidash"


class EpidashWarning(UserWarning):
    """Something about a model or about data that may make a result wrong."""

    __module__ = "epidash"


def warn(sentences: Iterable[str]) -> None:
    """Issue Python warnings. They name the user's line if a public function calls this."""
    for sentence in sentences:
        warnings.warn(sentence, EpidashWarning, stacklevel=4)


def in_sentences(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """The function, with each refusal as an `EpidashError` whose traceback ends at the call."""
    signature = inspect.signature(function)
    known = [
        name
        for name, parameter in signature.parameters.items()
        if parameter.kind is not parameter.VAR_KEYWORD and name != "self"
    ]

    @wraps(function)
    def checked(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        __tracebackhide__ = True  # IPython and pytest leave this frame out
        try:
            _check_call(function.__name__, signature, known, args, kwargs)
            return function(*args, **kwargs)
        except InputError as error:
            sentence = _refusal(error, known, kwargs)
        except EpidashError as error:
            sentence = str(error)
        raise EpidashError(sentence)

    return checked


def _check_call(
    function: str,
    signature: inspect.Signature,
    known: list[str],
    args: tuple[object, ...],
    kwargs: Mapping[str, object],
) -> None:
    parameters = signature.parameters.values()
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters)
    if not takes_any and (unknown := [name for name in kwargs if name not in known]):
        raise InputError(Problem.UNKNOWN_NAME, name=unknown[0], known=known)
    try:
        bound = signature.bind_partial(*args, **kwargs).arguments
    except TypeError:
        text = _("Give each argument of {function} once, and with its name. They are: {known}.")
        raise EpidashError(text.format(function=function, known=", ".join(known))) from None
    needed = [p.name for p in parameters if p.default is p.empty and p.name in known]
    if missing := [name for name in needed if name not in bound]:
        text = _("{function} also needs: {names}.")
        raise EpidashError(text.format(function=function, names=", ".join(missing)))


def _refusal(error: InputError, arguments: list[str], given: Mapping[str, object]) -> str:
    name = error.values.get("name")
    if error.problem is Problem.FILES_ONLY:
        return describe(error.at(option=f"{error.values['option']}="))
    if (
        name not in given
        and (spelled := str(name).replace("-", "_")) != name
        and spelled in arguments
    ):
        error = error.at(*error.keys, name=spelled)
    key = next(iter(error.keys), "")
    if key in ("cut", "change", "move") and key in arguments and name != key:
        return _("In {argument}: {reason}").format(argument=key, reason=describe(error))
    # A misspelt argument arrives among a model's values.
    is_value = name in given and name not in arguments and error.values.get("known") != arguments
    is_no_number = error.problem is Problem.NOT_A_NUMBER and isinstance(
        given.get(str(name)), str | bool | tuple | dict
    )
    if is_value and (error.problem is Problem.UNKNOWN_NAME or is_no_number):
        others = _("Besides such values, the arguments are: {known}.")
        return f"{describe(error)} {others.format(known=', '.join(arguments))}"
    return with_remedies(refusal_message(error), as_argument)
