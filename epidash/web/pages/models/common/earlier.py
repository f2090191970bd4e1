"""Earlier models. An own model that gives way to another stays in the link, with its values."""

from epidash.core.errors import InputError
from epidash.files.model_edits import file_in
from epidash.text.language import _
from epidash.web.features.own_model import MODEL, MODEL_FILE, OWN_MODEL
from epidash.web.features.scenarios import scenario_keys
from epidash.web.state.actions import RestoreModel
from epidash.web.state.address import Address, parse_address, write_address
from epidash.web.state.keys import Text, without
from epidash.web.ui.controls import button
from epidash.web.ui.markup import Node, note, tag

EARLIER = Text("earlier-models")  # the keys of each as a query, the latest first
MOST_EARLIER = 5


def earlier_models(address: Address) -> dict[str, Address]:
    """The keys of each earlier model, by its file."""
    queries = address.get(EARLIER.name, "").split()[:MOST_EARLIER]
    return {keys.get(MODEL_FILE.name, ""): keys for keys in map(parse_address, queries)}


def with_model_kept(before: Address, after: Address) -> Address:
    """The address after a change of model, with the own model from before among the earlier."""
    models = earlier_models(before)
    if file := before.get(MODEL_FILE.name):
        if before.get(MODEL.name) == OWN_MODEL:
            models = {file: scenario_keys(before)} | {f: k for f, k in models.items() if f != file}
        elif file not in (*models, after.get(MODEL_FILE.name)):
            models = {file: {MODEL.name: OWN_MODEL, MODEL_FILE.name: file}} | models
    if after.get(MODEL.name) == OWN_MODEL:
        models.pop(after.get(MODEL_FILE.name, ""), None)
    text = " ".join(map(write_address, list(models.values())[:MOST_EARLIER]))
    return after | {EARLIER.name: text} if text else without(after, EARLIER)


def earlier_buttons(text: str) -> Node | None:
    """A button for each earlier model."""
    buttons, names = [], []
    for file in earlier_models({EARLIER.name: text}):
        try:
            name = _(file_in(file).name)[:60]
        except InputError as error:
            raise error.at(EARLIER.name) from None
        names.append(name)
        label = f"{name} ({names.count(name)})" if names.count(name) > 1 else name
        buttons.append(button(label, RestoreModel(text=file)))
    return tag("div.row", note(_("Bring back an earlier model:")), *buttons) if buttons else None
