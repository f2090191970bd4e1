"""Finds the bundled files, and reads text and TOML with plain messages for what goes wrong."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from epidash.core.errors import InputError, Problem

Schema = TypeVar("Schema", bound=BaseModel)


class Strict(BaseModel):
    """A table in a file. A misspelt field is refused, never ignored."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def bundled(*parts: str) -> Path:
    """A path under `assets` or `data`: inside the package if installed, else beside it."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "_bundled"
    return (installed if installed.is_dir() else package.parent).joinpath(*parts)


def read_text(path: Path) -> str:
    """The text of a UTF-8 file."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        reason = error.strerror if isinstance(error, OSError) else "not UTF-8 text"
        raise InputError(
            Problem.UNREADABLE_FILE, file=path.name or str(path), reason=reason
        ) from None


def parse_toml(text: str, schema: type[Schema], file: str) -> Schema:
    """Read TOML into a schema."""
    try:
        return schema.model_validate(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(Problem.UNREADABLE_FILE, file=file, reason=str(error)) from None
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        raise InputError(Problem.BAD_FIELD, file=file, field=field, reason=first["msg"]) from None
