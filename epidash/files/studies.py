"""The bundled study of controls: a model, its presets, and what was reported."""

from dataclasses import replace
from datetime import date
from functools import cache

from epidash.core.analysis.controls import Campaign
from epidash.core.models.declaration import Preset
from epidash.core.models.scenario import preset_scenario
from epidash.files.access import Strict, bundled, parse_toml, read_text
from epidash.files.models import builtin_models


class Reported(Strict):
    """A published total, and the area that it is for."""

    deaths: int
    where: str


class Study(Strict):
    """The fields of a study's file."""

    model: str
    end: date
    reported_on: date
    source: str
    reported: dict[str, Reported]

    @property
    def cities(self) -> dict[str, Preset]:
        """The model's presets."""
        return dict(builtin_models()[self.model].presets)

    def origin(self, city: str) -> date:
        """The date of day 0."""
        return self.cities[city].start_date or self.end

    def campaign(self, city: str) -> Campaign:
        """What was done in a city, up to the end of the study."""
        scenario = preset_scenario(builtin_models()[self.model], self.cities[city])
        return Campaign.found_in(replace(scenario, days=(self.end - self.origin(city)).days))


@cache
def sars_study() -> Study:
    """SARS in 2003."""
    path = bundled("data", "studies", "sars-2003.toml")
    return parse_toml(read_text(path), Study, path.name)
