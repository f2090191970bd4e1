"""What each tab of `/fit` offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from epidash.web.form import Form
from epidash.web.markup import Nodes
from epidash.web.pages.fit.state import State

Rows = Sequence[Sequence[object]]
FILES = ("result.csv", "result.json")


class Tab(ABC):
    """A tab reads its own keys when it is made. It computes nothing until it is shown."""

    title: ClassVar[str]

    def __init__(self, form: Form, state: State) -> None:
        self.form, self.state = form, state

    @property
    def uses_model(self) -> bool:
        """Whether the choice of model matters here."""
        return True

    @abstractmethod
    def controls(self) -> Nodes:
        """The controls that only this tab has."""

    @abstractmethod
    def view(self) -> Nodes:
        """Key figures, the chart, its sentence and the toolbar."""

    @abstractmethod
    def details(self) -> Nodes:
        """The cards below."""

    @abstractmethod
    def rows(self) -> Rows:
        """The result as a table under a header, for `result.csv`."""

    @abstractmethod
    def report(self) -> dict[str, object]:
        """The result as plain data, for `result.json`."""
