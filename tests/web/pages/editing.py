"""Types a model into the editor."""

from tests.helpers import draw

SEIR = "S -> E: beta * S * I / N\n\n# a latent stage\nE -> I: sigma * E\nI -> R: gamma * I"


def edited(flows, link="models?tab=edit"):
    return draw(link).edit("edit.flows", flows)
