"""A released import path gives today's module, in each form of the import statement."""

import subprocess
import sys
from importlib import import_module

import pytest

from epidash.released import MOVED
from tools.harness import ROOT


@pytest.mark.parametrize(("old", "today"), MOVED.items())
def test_an_old_path_is_the_same_module(old, today):
    module = import_module(f"epidash.{old}")
    assert module is import_module(f"epidash.{today}")
    assert module.__spec__.name == f"epidash.{today}"


@pytest.mark.slow
def test_each_form_of_import_in_a_new_process():
    script = """if True:
        import epidash.library.models
        from epidash.core.models import sir_forms
        from epidash.core.reproduction.next_generation import basic_number
        assert "sir" in epidash.library.models.builtin_models()
        assert sir_forms.herd_immunity(2) == 0.5
    """
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_a_module_that_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("epidash.library.nothing")
