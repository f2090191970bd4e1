"""`MODEL` and `NAME=VALUE` arguments, which several commands take."""

from argparse import ArgumentParser

from epidash.core.errors import split_setting, to_number

OF_A_MODEL = "a parameter, the population N, or a compartment's starting size"


def add_settings(parser: ArgumentParser, help: str = OF_A_MODEL) -> None:
    """Accept any number of `NAME=VALUE`."""
    parser.add_argument("settings", nargs="*", default=[], metavar="NAME=VALUE", help=help)


def parse_settings(words: list[str]) -> dict[str, float]:
    """Read each `NAME=VALUE`."""
    pairs = (split_setting(word, "NAME=VALUE") for word in words)
    return {name: to_number(name, value) for name, value in pairs}


def add_model(parser: ArgumentParser) -> None:
    """Accept a model, its values and a preset."""
    parser.add_argument("model", metavar="MODEL", help="a built-in name or a TOML file")
    add_settings(parser)
    parser.add_argument("--preset", help="start from one of the model's presets")
