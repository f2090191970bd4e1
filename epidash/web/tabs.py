"""A page whose tabs share a state, and each have controls and results of their own."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, Generic, TypeVar

from epidash.library.reports import to_json
from epidash.library.tables import write_csv
from epidash.text.language import _
from epidash.web.form import Form
from epidash.web.jobs import once_ready, when_ready
from epidash.web.markup import Nodes
from epidash.web.page import Screen
from epidash.web.widgets import tabs

State = TypeVar("State")
Rows = Sequence[Sequence[object]]
FILES = ("result.csv", "result.json")


class Tab(ABC, Generic[State]):
    """A tab reads its own keys when it is made. It computes nothing until it is shown."""

    title: ClassVar[str]

    def __init__(self, form: Form, state: State) -> None:
        self.form, self.state = form, state

    @abstractmethod
    def controls(self) -> Nodes:
        """The controls."""

    @abstractmethod
    def view(self) -> Nodes:
        """Key figures, the chart, its sentence and the toolbar."""

    def footnote(self) -> Nodes:
        """What stands below the view even while there is no result."""
        return []

    @abstractmethod
    def details(self) -> Nodes:
        """The cards below."""

    @abstractmethod
    def rows(self) -> Rows:
        """The result as a table under a header."""

    @abstractmethod
    def report(self) -> Mapping[str, object]:
        """The result as plain data."""

    def csv(self) -> str:
        """The content of `result.csv`."""
        header, *rows = self.rows()
        return write_csv(header, rows)

    def json(self) -> str:
        """The content of `result.json`."""
        return to_json(self.report())

    def screen(self, kinds: Mapping[str, type["Tab[State]"]]) -> Screen:
        """The page with this tab open."""
        titles = {name: _(kind.title) for name, kind in kinds.items()}
        view = [tabs(titles), *when_ready(self.view), *self.footnote()]
        return Screen(self.controls(), view, once_ready(self.details))


def open_tab(form: Form, state: State, kinds: Mapping[str, type[Tab[State]]]) -> Tab[State]:
    """The tab that the form has read."""
    kind = kinds[str(form.shown["tab"])]
    tab = kind(form, state)
    return kind(form, state) if keep_keys_of(form, state, kinds) else tab


def keep_keys_of(form: Form, state: State, kinds: Mapping[str, type[Tab[State]]]) -> bool:
    """If keys are left over, let the closed tabs read theirs, so those are checked and kept."""
    if not form.unknown_keys:
        return False
    with form.only_if(False):
        for name, kind in kinds.items():
            if name != form.shown["tab"]:
                kind(form, state)
    return True
