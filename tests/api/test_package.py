"""What `import epidash` loads and offers, and the page of the manual."""

import ast
import inspect
import pkgutil
import re
import subprocess
import sys
from argparse import ArgumentParser
from importlib import import_module

import pytest

import epidash
from tools.harness import ROOT

FUNCTIONS = ["simulate", "fit", "r0", "rt", "read", "agents"]


@pytest.mark.slow
def test_names_load_on_first_use_and_never_load_dash():
    script = """if True:
        import sys, epidash
        assert "numpy" not in sys.modules and "fit" in dir(epidash)
        from epidash import *
        simulate("sir").plot(), fit("h1n1-2009", "logistic").plot()
        import pandas
        assert pandas.options.plotting.backend == "matplotlib"
        assert not {"dash", "flask", "matplotlib", "epidash.web", "epidash.cli"} & {*sys.modules}
    """
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_no_module_can_hide_a_function():
    assert not {each.name for each in pkgutil.iter_modules(epidash.__path__)} & {*epidash.__all__}
    assert not hasattr(epidash, "simulat")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_option_of_a_command_is_an_argument(name):
    import_module(f"epidash.cli.{name}").add_arguments(parser := ArgumentParser())
    options = {action.dest for action in parser._actions} - {"help", "settings", "json", "dat"}
    assert options <= set(inspect.signature(getattr(epidash, name)).parameters)


@pytest.mark.slow
def test_the_examples_in_the_manual_and_the_results_in_their_comments(capsys):
    page = (ROOT / "docs/notebook.md").read_text(encoding="utf-8")
    names, checked = {}, 0
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(block, names)
        for code, result in re.findall(r'^(\S.*?)  # ([\d"\[].*)$', block, re.MULTILINE):
            assert eval(code, names) == ast.literal_eval(result), code
            checked += 1
    assert checked > 5
    assert re.search("# … (.*) …", page)[1] in capsys.readouterr().out
