"""What was found behind a picked device, what was guessed, and how that is told."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any

from homeassistant.core import HomeAssistant, valid_entity_id
from homeassistant.helpers import entity_registry as er

from ..common.sentences import say
from ..const import MAX_NAME_LENGTH
from ..drivers import figures, finding
from ..drivers.binding import Binding
from ..drivers.finding import Match
from ..prices.errors import as_text
from .fields import Field


def name_key(name: str) -> str:
    """Return what is the same for two names that a person could not tell apart."""
    return " ".join(name.casefold().split())


@dataclass
class Findings:
    """Answers to a form, before the user has seen it."""

    hass: HomeAssistant
    found: dict[str, Any] = field(default_factory=dict)
    guessed: dict[str, Any] = field(default_factory=dict)
    fixed: dict[str, Any] = field(default_factory=dict)
    """Stored as they are. Their fields are not shown."""
    notes: list[str] = field(default_factory=list)

    def offer(self, **answers: Any) -> None:
        """Add what was found, unless something better was found before."""
        self.found |= {key: value for key, value in answers.items() if value is not None and key not in self.found}

    def guess(self, **answers: Any) -> None:
        """Add what is usual, for whatever is still open."""
        taken = self.found.keys() | self.guessed.keys()
        self.guessed |= {key: value for key, value in answers.items() if key not in taken}

    def note(self, key: str, /, **names: str) -> None:
        """Add a sentence."""
        self.notes.append(say(self.hass, f"found_{key}", **{name: as_text(text) for name, text in names.items()}))

    def name_after(self, device_id: str | None) -> None:
        """Offer a device's own name."""
        if device_id and (name := finding.device_name(self.hass, device_id)):
            self.offer(name=name[:MAX_NAME_LENGTH])

    def number_name(self, taken: Container[str]) -> None:
        """Add a number to the name on offer, if it is taken."""
        if name := self.found.get("name"):
            numbered = (f"{name[: MAX_NAME_LENGTH - 4]} {n}" for n in count(2))
            self.found["name"] = next(each for each in chain([name], numbered) if name_key(each) not in taken)

    async def async_enable(self, entities: Iterable[er.RegistryEntry | None]) -> None:
        """Enable what came disabled, and say so."""
        if enabled := await finding.async_enable(self.hass, filter(None, entities)):
            self.note("enabled", entities=", ".join(map(self._entity_name, enabled)))

    async def async_take(self, **entities: er.RegistryEntry | None) -> None:
        """Offer entities, after enabling them if need be."""
        fresh = {key: entity for key, entity in entities.items() if entity and key not in self.found}
        await self.async_enable(fresh.values())
        self.offer(**{key: entity.entity_id for key, entity in fresh.items()})

    def command_by(self, match: Match) -> None:
        """Command it as its brand is commanded, and say how sure that is."""
        self.fixed |= {"brand": match.domain, "brand_entities": match.ids}
        self.offer(**match.profile.answers)
        self.note("brand", brand=match.name)
        if match.profile.unverified:
            self.note("unverified_start" if match.profile.running else "unverified")
        words = match.profile.grid_charging
        if words and Binding(self.hass, match.ids).says(words) is False:
            self.note("no_grid_charging", entity=self._entity_name(match.ids[words.role]))

    async def async_take_load(self, device_id: str, *domains: str, mean: bool = False) -> None:
        """Offer a plug's or a heater's one control, its power sensor, and the power that this has shown."""
        entities = finding.entities_of(self.hass, device_id)
        control = next(filter(None, (finding.only(entities, domain) for domain in domains)), None)
        await self.async_take(entity_id=control, power_sensor=finding.only(entities, "sensor", "power"))
        self.offer(power_kw=await figures.async_running_kw(self.hass, self.found.get("power_sensor"), mean=mean))

    def text(self, fields: Iterable[Field], labels: Mapping[str, str]) -> str:
        """Return the notes, and a line for each answer that the form shows."""
        parts = list(self.notes)
        for heading, answers in (("found_list", self.found), ("found_guesses", self.guessed)):
            shown = [each for each in fields if each.key in answers and each.key != "name"]
            if lines := [f"- {labels[each.key]}: {self._value(each, answers[each.key])}" for each in shown]:
                parts.append("\n".join([f"**{say(self.hass, heading)}**", *lines]))
        return "\n\n".join(parts)

    def _value(self, shown: Field, value: Any) -> str:
        if isinstance(value, bool):
            return say(self.hass, "sent_on" if value else "sent_off")
        if isinstance(value, Mapping):
            return f"{value['hours']}:{value['minutes']:02} h"
        if isinstance(value, int | float):
            return f"{value:g} {shown.selector.config.get('suffix', '')}".strip()
        return as_text(self._entity_name(value) if valid_entity_id(value) else value)

    def _entity_name(self, entity_id: str) -> str:
        state = self.hass.states.get(entity_id)
        return state.name if state else entity_id
