"""Keeps the import paths of earlier releases working, by leading each to today's module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "core.fitting.by_hand": "core.fitting.manual.by_hand",
    "core.fitting.curve_task": "core.fitting.problems.curve_task",
    "core.fitting.curves": "core.fitting.problems.curves",
    "core.fitting.doubts": "core.fitting.problems.diagnostics",
    "core.fitting.features": "core.fitting.manual.features",
    "core.fitting.model_task": "core.fitting.problems.model_task",
    "core.fitting.noise": "core.fitting.manual.noise",
    "core.fitting.slopes": "core.fitting.manual.slopes",
    "core.fitting.stability": "core.fitting.manual.stability",
    "core.models.adaptive": "core.solvers.adaptive",
    "core.models.branching": "core.analysis.branching",
    "core.models.fixed_step": "core.solvers.fixed_step",
    "core.models.jumps": "core.solvers.jumps",
    "core.models.kermack": "core.analysis.kermack",
    "core.models.outcome": "core.analysis.outcome",
    "core.models.sensitivity": "core.analysis.sensitivity",
    "core.models.sir_forms": "core.analysis.sir_forms",
    "core.models.spatial": "core.solvers.spatial",
    "core.models.stochastic": "core.solvers.stochastic",
    "core.reproduction.cori": "core.fitting.reproduction.cori",
    "core.reproduction.formula": "core.analysis.r0_formula",
    "core.reproduction.from_data": "core.fitting.reproduction.from_data",
    "core.reproduction.next_generation": "core.analysis.next_generation",
    "library.lessons": "files.lessons",
    "library.model_edits": "files.model_edits",
    "library.models": "files.models",
    "library.outbreaks": "files.outbreaks",
    "library.tables": "files.csv_text",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`, which Python asks when it has found no file."""

    def find_spec(self, name: str, *_context: object) -> ModuleSpec | None:
        """A spec for a released module, or for a former package that held one."""
        package, _, path = name.partition(".")
        is_package = any(old.startswith(f"{path}.") for old in MOVED)
        if package == "epidash" and (is_package or path in MOVED):
            return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, _spec: ModuleSpec) -> None:
        """Let Python create an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Put today's module in place of the empty one. A former package stays empty."""
        if today := MOVED.get(module.__name__.removeprefix("epidash.")):
            sys.modules[module.__name__] = import_module(f"epidash.{today}")
