"""Records the commands, with their flags and what they print, and the calls from Python."""

import re
import shlex
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.releases.export import Release
from tools.releases.outputs import parse, thin
from tools.releases.record import Case

WITHOUT_A_RESULT = ("serve", "worker", "compile")  # no case runs them
OF_ALL = ("-h", "--help", "-o", "--output")  # they change no result


def flags_in(help_text: str) -> dict[str, list[str]]:
    """The flags that a `--help` declares, each with its choices if it has a fixed set."""
    flags = {}
    for line in re.findall(r"^  (-\S+(?: \S+)*)", help_text, re.MULTILINE):
        choices = re.search(r"{(.+?)}", line)
        for flag in re.findall(r"(?:^|, )(--?[\w-]+)", line):
            flags[flag] = choices[1].split(",") if choices else []
    return flags


def record_flags(release: Release) -> dict[str, dict[str, list[str]]]:
    """The flags of each command, and under the empty name those that need no command."""

    def help_of(*command: str) -> str:
        return release.python("-m", "epidash", *command, "--help").stdout.decode()

    overview = help_of()
    names = re.findall(r"{(.+?)}", overview)[0].split(",")
    return {"": flags_in(overview)} | {name: flags_in(help_of(name)) for name in names}


def check_every_flag_is_used(flags: dict[str, dict[str, list[str]]], cases: list[Case]) -> None:
    """Stop if a command or a flag has no case, as its results would go unrecorded."""
    lines = [shlex.split(case["run"]) for case in cases]
    used = {(words[0], word) for words in lines for word in words}
    unused = [
        f"{command} {word}"
        for command, own in flags.items()
        for word in (command, *own)
        if command not in ("", *WITHOUT_A_RESULT) and word not in OF_ALL
        if (command, word) not in used
    ]
    if unused:
        raise SystemExit(f"tools/releases/cases.toml has no case for: {', '.join(unused)}.")


def record_commands(release: Release, cases: list[Case], files: Path) -> dict[str, Case]:
    """Each case with its output, by its command line."""

    def run(case: Case) -> tuple[str, Case]:
        entry: Case = {"status": 0} | case
        line = entry.pop("run")
        done = release.python("-m", "epidash", *shlex.split(line), folder=files, check=False)
        if done.returncode != entry["status"]:
            raise SystemExit(f"{line} ended with {done.returncode}:\n{done.stderr.decode()}")
        if not done.returncode:
            entry["output"] = thin(parse(entry.setdefault("kind", "csv"), done.stdout), case["as"])
        return line, entry

    with ThreadPoolExecutor(2) as pool:
        return dict(pool.map(run, cases))


def record_calls(release: Release, cases: list[Case], files: Path) -> dict[str, Case]:
    """Each case of the Python interface with its result, by its code."""
    results = release.results_of([case["run"] for case in cases], files)
    return {
        case["run"]: {"as": case["as"], "output": thin(result, case["as"])}
        for case, result in zip(cases, results, strict=True)
    }
