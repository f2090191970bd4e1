"""Brings `data/locales/de.po` into line with the code and the data: `make messages`."""

import ast
import io
import tomllib
from collections.abc import Iterator

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from epidash.files.access import bundled

CATALOGUE = bundled("data", "locales", "de.po")
# The fields of model and outbreak files that hold words.
WORDS = {
    *("name", "description", "label", "labels", "help", "duration"),
    *("note", "title", "source", "caveat", "where"),
}


def _in_code(source: str) -> Iterator[str]:
    """Babel's own extractor misses calls inside f-strings."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name(id="_" | "N_"), args=[ast.Constant(value=str(text))]):
                yield text


def _in_table(table: dict[str, object], *, all_are_words: bool = False) -> Iterator[str]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _in_table(value, all_are_words=key == "labels")
        elif isinstance(value, str) and (all_are_words or key in WORDS):
            yield value


def english_texts() -> list[str]:
    """Every text that a reader can meet, in the order of the files."""
    texts: list[str] = []
    for path in sorted(bundled("epidash").rglob("*.py")):
        texts += _in_code(path.read_text(encoding="utf-8"))
    for path in sorted(bundled("data").rglob("*.toml")):
        if path.parent.name == "lessons":  # each language has a file of its own
            continue
        texts += _in_table(tomllib.loads(path.read_text(encoding="utf-8")))
    return list(dict.fromkeys(filter(None, texts)))


def translations() -> dict[str, str]:
    """The catalogue as it is."""
    with CATALOGUE.open("rb") as source:
        return {str(entry.id): str(entry.string) for entry in read_po(source) if entry.id}


def write(known: dict[str, str]) -> None:
    """Write the catalogue: new texts get an empty entry, and those no longer used are dropped."""
    catalogue, body = Catalog(), io.BytesIO()
    for text in english_texts():
        catalogue.add(text, known.get(text, "")).flags.clear()
        if not known.get(text):
            print(f"Not translated: {text}")
    write_po(body, catalogue, width=100, omit_header=True)
    header = b'msgid ""\nmsgstr "Language: de\\nContent-Type: text/plain; charset=utf-8\\n"\n\n'
    CATALOGUE.write_bytes(header + body.getvalue().rstrip() + b"\n")


if __name__ == "__main__":
    write(translations())
