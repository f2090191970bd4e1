"""A visitor's own model: `model=own`, with its file in the key `model-file`."""

from dataclasses import replace

from epidash.core.errors import InputError
from epidash.core.models.declaration import Model
from epidash.library.model_edits import from_link
from epidash.library.models import ModelFile, builtin_files, builtin_models
from epidash.text.language import _
from epidash.web.form import Address, Form
from epidash.web.page import Page

OWN_MODEL, FILE_KEY = "own", "model-file"


def models_of(form: Form) -> dict[str, Model]:
    """The built-in models, and the visitor's own if the address holds one."""
    if not (text := form.text(FILE_KEY)):
        return builtin_models()
    try:
        return builtin_models() | {OWN_MODEL: from_link(text)[1]}
    except InputError as error:
        raise error.at(FILE_KEY) from None


def file_of(address: Address) -> ModelFile:
    """The file of the model that a sound address names."""
    name = address["model"]
    return from_link(address[FILE_KEY])[0] if name == OWN_MODEL else builtin_files()[name]


def model_titles(form: Form) -> dict[str, str]:
    """The names to show in a list."""
    titles = {name: _(model.name)[:60] for name, model in models_of(form).items()}
    if OWN_MODEL in titles:
        titles[OWN_MODEL] = _("Your own: {model}").format(model=titles[OWN_MODEL])
    return titles


def with_own_model(page: Page) -> Page:
    """The page, able to take a model from another."""

    def revise(address: Address, key: str, text: str) -> Address:
        if key != "own.model":
            return page.revise(address, key, text)
        if address.get(FILE_KEY) == text:
            return address
        plain = page.revise(address, "choose.model", "sir")
        return page.revise(plain | {FILE_KEY: text}, "choose.model", OWN_MODEL)

    return replace(page, revise=revise)
