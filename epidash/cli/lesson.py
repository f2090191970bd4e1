"""`epidash lesson`."""

import sys
from argparse import ArgumentParser, Namespace

from epidash.cli.terminal import printable
from epidash.core.errors import InputError, Problem, one_of
from epidash.files.lessons import lessons_in
from epidash.text.language import LANGUAGES, speaking
from epidash.web.features.lessons.checks import check_lesson
from epidash.web.pages.lessons.worksheet import Worksheet, checked_site
from epidash.web.settings import settings
from epidash.web.site import TOOLS


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    add = parser.add_argument
    add("name", help=f"one of {', '.join(lessons_in('en')[0])}")
    add("--lang", choices=LANGUAGES, default="en", help="the language (default: en)")
    add("--key", action="store_true", help="fill in the answers")
    add("--url", help="where students reach Epidash, for the QR code (default: this computer)")


def run(arguments: Namespace) -> None:
    """Print the worksheet as HTML."""
    site = checked_site(arguments.url or f"http://localhost:8050{settings().prefix}")
    lessons, errors = lessons_in(arguments.lang)
    for error in errors:
        if error.file.startswith(f"{arguments.name}."):
            file = f"{error.file}, line {error.line}" if error.line else error.file
            raise InputError(Problem.UNREADABLE_FILE, file=file, reason=error.reason)
    name = one_of(arguments.name, lessons)
    for mistake in check_lesson(name, lessons[name], TOOLS):
        print(printable(mistake), file=sys.stderr)
    with speaking(arguments.lang):
        sys.stdout.write(Worksheet(name, lessons[name], TOOLS, site, arguments.key).html())
    if not arguments.url:
        said = f"The QR code leads to {site}, which works on this computer only. Use --url."
        print(printable(said), file=sys.stderr)
