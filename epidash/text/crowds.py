"""The names of a crowd's main settings, and where its theory does not hold."""

from epidash.core.agents.crowd import Crowd
from epidash.text.language import N_, _

# The settings that can act at their defaults. The others do nothing there.
SETTING_LABELS = {
    "N": N_("People"),
    "I": N_("First cases"),
    "speed": N_("Speed"),
    "radius": N_("Radius"),
    "contacts": N_("Contacts"),
    "chance": N_("Chance"),
    "duration": N_("Duration"),
    "rewired": N_("Far links"),
    "start": N_("Measures begin at step"),
    "delay": N_("Delay until isolation"),
    "steps": N_("Steps"),
    "seed": N_("Seed"),
}


def theory_limits(crowd: Crowd) -> str:
    """Why the runs may differ from percolation or from the branching process, if they may."""
    said = []
    if crowd.network == "small-world" and crowd.rewired < 0.5:
        text = _(
            "The theory does not hold in a small world: a case’s contacts know each other, so "
            "many of its chances go to people who are infected already."
        )
        said.append(text)
    elif crowd.network == "scale-free":
        text = _("The theory is only near here, as it does not know who is linked to the hubs.")
        said.append(text)
    elif not crowd.network and (crowd.towns > 1 or crowd.speed < crowd.radius < 1.42):
        said.append(_("The theory takes the crowd to be well mixed, and this one is not."))
    elif not crowd.network and crowd.chance > 0.05 and crowd.radius < 1.42:
        said.append(_("The theory takes all contacts to be new, and here people meet again."))
    if crowd.changes or crowd.isolated or crowd.still:
        said.append(_("The theory leaves out isolation, standing still and all changes."))
    if crowd.network and crowd.I > 0.02 * crowd.N:
        said.append(_("The theory is for few first cases."))
    return " ".join(said)
