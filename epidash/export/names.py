"""The names of a script's variables. A model's own are kept wherever that is safe."""

from collections.abc import Collection
from typing import Self

from epidash.core.models.declaration import Model


class Names:
    """Gives out names that differ from each other and from those that are taken.

    If `taken` is None, all are spelled `0`, for a draft.
    """

    def __init__(self, taken: Collection[str] | None) -> None:
        self._is_blank = taken is None
        self._taken = set(taken or ())
        self._given: dict[tuple[str, object], str] = {}

    @classmethod
    def of(cls, model: Model, taken: Collection[str]) -> Self:
        """The model's names. The free ones choose first, so `lambda` cannot displace `lambda_`."""
        names = cls(taken)
        own = [*model.compartments, *model.parameters, *model.totals, *model.outputs]
        for name in sorted(own, key=lambda name: name in taken):
            names.own(name)
        return names

    def own(self, name: str) -> str:
        """The variable for one of the model's names."""
        return self.new(name, "own")

    def new(self, wish: str, purpose: object) -> str:
        """The variable for a purpose: the wish, with underscores added until it is free."""
        if self._is_blank:
            return "0"
        if (wish, purpose) not in self._given:
            name = wish
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            self._given[wish, purpose] = name
        return self._given[wish, purpose]
