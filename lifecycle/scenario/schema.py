"""The scenario: every assumption behind a result."""

from pydantic import Field

from lifecycle.scenario.fields import Section, key
from lifecycle.scenario.retiree_sections import (
    Annuity,
    Market,
    Mortality,
    Numerics,
    Preferences,
    Retiree,
    Simulation,
)


class Scenario(Section):
    """A complete, checked and frozen set of assumptions. `load_scenario` makes one."""

    name: str = key("scenario", "Shown in reports; the file's name by default", max_length=200)
    description: str = key("", "Shown in reports and by `lifecycle presets`", max_length=2000)
    retiree: Retiree = Field(default_factory=Retiree)
    preferences: Preferences = Field(default_factory=Preferences)
    market: Market = Field(default_factory=Market)
    mortality: Mortality = Field(default_factory=Mortality)
    annuity: Annuity = Field(default_factory=Annuity)
    simulation: Simulation = Field(default_factory=Simulation)
    numerics: Numerics = Field(default_factory=Numerics)


SECTIONS: dict[str, type[Section]] = {
    name: field.annotation
    for name, field in Scenario.model_fields.items()
    if isinstance(field.annotation, type) and issubclass(field.annotation, Section)
}
KEYS = ["name", "description"] + [
    f"{section}.{name}" for section, model in SECTIONS.items() for name in model.model_fields
]
