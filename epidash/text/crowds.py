"""Sentences about a crowd: settings that do nothing, and where its theory does not hold."""

import math

from epidash.core.agents.crowd import Crowd
from epidash.text.language import _
from epidash.text.numbers import number


def idle_settings(crowd: Crowd) -> list[str]:
    """A sentence for each setting that does less than it seems to, beside the others."""
    said = []
    if crowd.uses("travel") and crowd.towns == 1:
        said.append(_("Travel does nothing while there is only one town."))
    if crowd.towns > 1 and not crowd.uses("travel"):
        said.append(_("Nobody travels, so the disease cannot leave a town. Raise the travel."))
    if (crowd.uses("traced") or crowd.quarantine) and not crowd.uses("isolated"):
        said.append(_("Tracing and quarantine do nothing while no cases are isolated."))
    if crowd.silent and not crowd.uses("isolated"):
        said.append(_("Silent cases make no difference while no cases are isolated."))
    if crowd.uses("isolated") and min(crowd.values_of("delay")) >= max(crowd.values_of("duration")):
        said.append(_("Isolation does nothing, as cases recover before the delay is over."))
    if (crowd.still or crowd.isolated) and crowd.start >= crowd.steps:
        said.append(_("The measures do nothing, as the run ends before they begin."))
    if crowd.overridden:
        text = _("An earlier change replaces a measure that was to begin at step {step}.")
        said.append(text.format(step=number(crowd.start)))
    if math.ceil(crowd.N / crowd.towns) < crowd.I:
        said.append(_("The first cases do not fit into town 1, so some live in the next towns."))
    if crowd.hubs and not crowd.uses("vaccinated"):
        said.append(_("The order of vaccination does nothing while nobody is vaccinated."))
    if crowd.uses("rewired") and crowd.network != "small-world":
        said.append(_("Only a small world has edges that are rewired."))
    if late := [change.day for change in crowd.changes if change.day >= crowd.steps]:
        text = _("The change at step {step} does nothing, as the run ends at step {last}.")
        said.append(text.format(step=number(late[0]), last=number(crowd.steps)))
    return said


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
