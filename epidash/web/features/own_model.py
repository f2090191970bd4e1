"""A visitor's own model: `model=own`, with its file in the key `model-file`."""

from epidash.core.errors import InputError
from epidash.core.models.declaration import Model
from epidash.files.model_edits import from_link
from epidash.files.models import ModelFile, builtin_files, builtin_models
from epidash.text.language import _
from epidash.web.state.address import Address
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Text

OWN_MODEL = "own"
MODEL: Choice[str] = Choice("model", options=())
MODEL_FILE = Text("model-file")


def models_of(form: Form) -> dict[str, Model]:
    """The built-in models, and the visitor's own if the address holds one."""
    if not (text := form.read(MODEL_FILE)):
        return builtin_models()
    try:
        return builtin_models() | {OWN_MODEL: from_link(text)[1]}
    except InputError as error:
        raise error.at(MODEL_FILE.name) from None


def file_of(keys: Address) -> ModelFile:
    """The file of the model that a sound address names."""
    name = keys[MODEL.name]
    return from_link(keys[MODEL_FILE.name])[0] if name == OWN_MODEL else builtin_files()[name]


def model_titles(keys: Address) -> dict[str, str]:
    """The titles of the models that an address offers, for a list to choose from."""
    titles = {name: _(model.name)[:60] for name, model in models_of(Form(keys)).items()}
    if OWN_MODEL in titles:
        titles[OWN_MODEL] = _("Your own: {model}").format(model=titles[OWN_MODEL])
    return titles
