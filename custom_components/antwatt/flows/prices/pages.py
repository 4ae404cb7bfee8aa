"""The pages about prices in order: the source, a form that is all most people need, and one for each part ticked."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ...common.sentences import say
from ...const import CONF_PRICES
from ...forms import fields
from ...prices.book import EXPORT, IMPORT
from ...prices.exchange import EXCHANGE
from ...prices.feeds import ENTITY, SAME_AS_IMPORT
from ...prices.schedule import Settings
from ...prices.tariff import Tariff, export_source
from ..pages import Answers, Menu, Page
from . import versions
from .exchange import exchange_page
from .parts import PARTS, check_day_types
from .questions import Picked, Question, choice, echo_rows, read_answers, show_answers
from .source import Source, is_same_source
from .sources import MORE, SourcePages
from .versions import NOW

SOURCES = Menu("prices", ["tariff", "price_entity", "provider"])

_WITHDRAW = "withdraw "


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What the check page needs to know beyond the settings."""

    sources: dict[str, Source]
    before: Sequence[Settings] = ()
    """The versions that were in force before the dialog."""
    changes_kind: bool = False
    """Typed prices give way to a source, or a source to typed prices."""
    typed: dict[str, Answers] = field(default_factory=dict)
    """The edited version's parts, as they were typed."""


class PricePages:
    """Edits one version of a tariff, and hands the whole of the price settings to `then`."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry | None,
        typed: dict[str, Answers],
        then: Callable[[dict[str, Any]], Awaitable[Page]],
    ) -> None:
        self._hass, self._typed, self._then = hass, typed, then
        self._stored: Settings = entry.data[CONF_PRICES] if entry else {}
        self._in_use = {side: Source.in_use(hass, entry, side) for side in (IMPORT, EXPORT)}
        self._sources = dict(self._in_use)
        self._versions = versions.in_force(self._stored.get("tariffs", ()))
        self._edited = NOW
        self._ticked: list[str] = []
        self._parts: dict[str, Settings] = {}
        self._answers: dict[str, Answers] = {}
        self.first_page: Page | None = None
        self.outcome = Outcome(sources={side: each for side, each in self._in_use.items() if each})
        self.buying, self._selling = (
            SourcePages(hass=hass, selling=side == EXPORT, in_use=in_use, then=partial(self._async_read, side))
            for side, in_use in self._in_use.items()
        )

    async def async_typed(self) -> Page:
        """Begin a tariff that has no source."""
        return await self._async_import_chosen(None)

    async def _async_read(self, side: str, source: Source) -> Page:
        """Go on with a source that was read, by way of its exchange rate if it needs one."""
        then = self._async_import_chosen if side == IMPORT else self._async_export_chosen
        in_use = self._in_use[side]
        before = in_use.exchange if in_use and in_use.currency == source.currency else {}
        if source.currency == self._hass.config.currency:
            return await then(replace(source, exchange={}))
        return exchange_page(self._hass, source, before, then)

    async def _async_import_chosen(self, source: Source | None) -> Page:
        if not is_same_source(self._sources[IMPORT], source):
            self._forget_factors(lambda answers: answers.get("source", SAME_AS_IMPORT) == SAME_AS_IMPORT)
        self._sources[IMPORT], self._edited = source, NOW
        self._versions = self._carried_versions()
        return self._version_page() if len(self._versions) > 1 else self._first_page()

    async def _async_export_chosen(self, source: Source) -> Page:
        last, self._sources[EXPORT] = self._sources[EXPORT], source
        is_inherited = self._parts["export"].get("factor") == self._old.get("export", {}).get("factor")
        if is_inherited and last and not is_same_source(last, source):
            self._parts = dict(versions.without_factor(self._parts, "export"))
            self._forget_factors(lambda answers: "source" in answers)
        if source.failure:
            return await self._async_after("export")
        return Page(
            step_id="export_check",
            fields=[],
            placeholders=source.preview(self._hass),
            submit=lambda _: self._async_after("export"),
        )

    def _forget_factors(self, of: Callable[[Answers], bool]) -> None:
        for answers in filter(of, self._typed.values()):
            answers.pop("factor", None)

    @property
    def _stored_versions(self) -> dict[str, Settings]:
        return versions.in_force(self._stored.get("tariffs", ()))

    @property
    def _old(self) -> Settings:
        return self._versions[self._edited]

    @property
    def _keeps_source(self) -> bool:
        return bool(self._stored) and is_same_source(self._in_use[IMPORT], self._sources[IMPORT])

    def _carried_versions(self) -> dict[str, Settings]:
        """Return the stored versions, less what no longer means what it did."""
        stored = self._stored_versions
        if self._keeps_source:
            return stored
        if self._in_use[IMPORT] and self._sources[IMPORT]:
            return {key: versions.for_other_source(each) for key, each in stored.items()}
        return {NOW: versions.for_other_kind(stored[NOW])}

    def _version_page(self) -> Page:
        """Ask which version to change, since some are to come."""
        carried, labels = self._versions, {NOW: say(self._hass, "setup_edit_now")}
        for day in list(carried)[1:]:
            labels[day] = say(self._hass, "setup_edit_later", day=day)
            labels[f"{_WITHDRAW}{day}"] = say(self._hass, "setup_withdraw", day=day)
        options = [{"value": value, "label": label} for value, label in labels.items()]

        async def submit(answers: Answers) -> Page:
            chosen = answers["version"]
            self._versions = {key: each for key, each in carried.items() if chosen != f"{_WITHDRAW}{key}"}
            self._edited = chosen if chosen in carried else NOW
            return self._first_page()

        return Page(
            step_id="tariff_version",
            fields=[Picked("version", config={"select": {"options": options, "mode": "list"}}).field(self._hass)],
            defaults={"version": NOW},
            submit=submit,
        )

    def _first_page(self) -> Page:
        """Ask for one part, and for which other parts the tariff has."""
        hass, source = self._hass, self._sources[IMPORT]
        name = "costs" if source else "energy"
        may_start_later = self._keeps_source and self._edited == NOW
        offered = [part for part in PARTS if part != name and (part != "change" or may_start_later)]
        asked = {each.key: each.field(hass) for each in self._questions(name)}
        rare = [choice("parts", offered, "tariff_part", multiple=True, mode="list").field(hass)]
        rare += [asked.pop("factor")] if "factor" in asked else []

        async def submit(answers: Answers) -> Page:
            self._take(name, answers)
            self._ticked = [part for part in offered if part in answers.get("parts", ())]
            self._ticked += [] if self._edited == NOW else ["change"]
            return await self._async_after(None)

        self.first_page = Page(
            step_id=_first_step(source),
            fields=[*asked.values(), *fields.folded(MORE, *rare)],
            shown=self._shown(name),
            defaults={"parts": [part for part in offered if part in self._old]},
            placeholders=source.preview(hass) if source else {},
            echo=partial(echo_rows, self._questions(name), hass),
            topic=self._topic(name),
            opens_for="factor",
            submit=submit,
        )
        return self.first_page

    def _part_page(self, name: str) -> Page:
        async def submit(answers: Answers) -> Page:
            self._take(name, answers)
            if name == "days":
                check_day_types(self._hass, self._version, self.first_page)
            follows = export_source(self._parts) if name == "export" else None
            if follows == ENTITY:
                return await self._selling.async_entity()
            if follows == "provider":
                return await self._selling.async_provider()
            return await self._async_after(name)

        questions = self._questions(name)
        return Page(
            step_id=f"tariff_{name}",
            fields=[each.field(self._hass) for each in questions],
            shown=self._shown(name),
            defaults={each.key: each.default for each in questions},
            echo=partial(echo_rows, questions, self._hass),
            topic=self._topic(name),
            submit=submit,
        )

    async def _async_after(self, name: str | None) -> Page:
        """Return the page that follows a part's, or the first form's."""
        if following := self._ticked[self._ticked.index(name) + 1 if name else 0 :]:
            return self._part_page(following[0])
        if "days" not in self._ticked and Tariff.from_settings(self._version).days.types:
            self._ticked.append("days")
            self._parts.pop("days", None)
            return self._part_page("days")
        return await self._then(self._finished())

    def _take(self, name: str, answers: Answers) -> None:
        part = read_answers(self._questions(name), answers, self._hass)
        PARTS[name].check(self._hass, part)
        self._parts[name], self._answers[name] = part, answers

    @property
    def _version(self) -> Settings:
        """The version as it was filled in. A part that was filled in and then unticked is not in it."""
        first = "costs" if self._sources[IMPORT] else "energy"
        return {name: self._parts[name] for name in (first, *self._ticked) if name in self._parts}

    def _finished(self) -> dict[str, Any]:
        version = self._version
        tariffs = versions.with_version(self._versions, self._edited, version)
        follows = next(filter(None, map(export_source, [version, *tariffs])), None)
        sources = {side: each for side, each in self._sources.items() if each}
        if follows in (None, SAME_AS_IMPORT):
            sources.pop(EXPORT, None)
        settings: dict[str, Any] = {side: each.settings for side, each in sources.items()}
        if follows == SAME_AS_IMPORT:
            settings[EXPORT] = {"kind": SAME_AS_IMPORT}
        if exchanges := {side: dict(each.exchange) for side, each in sources.items() if each.exchange}:
            settings[EXCHANGE] = exchanges
        typed = {name: self._answers[name] for name in version}
        before = list(self._stored_versions.values())
        changes_kind = (IMPORT in sources) != (IMPORT in self._stored)
        self.outcome = Outcome(sources=sources, before=before, changes_kind=changes_kind, typed=typed)
        return settings | {"tariffs": tariffs}

    def _questions(self, name: str) -> Sequence[Question]:
        """Return a part's questions, less those that make no sense without a source."""
        questions = PARTS[name].questions
        if self._sources[IMPORT]:
            return questions
        if name == "export":
            return (choice("source", ("none", ENTITY, "provider"), "export_source", default="none"), *questions[1:])
        return [each for each in questions if each.key != "factor"]

    def _shown(self, name: str) -> dict[str, Any]:
        return show_answers(self._questions(name), self._old.get(name, {}), self._hass)

    def _topic(self, name: str) -> str:
        """Keep apart what is typed for each version. A typed price is no grid fee, so keep those apart too."""
        is_typed = self._sources[IMPORT] is None and name in ("energy", "costs", "export")
        return f"{self._edited} {name}{' typed' if is_typed else ''}"


def _first_step(source: Source | None) -> str:
    if source is None:
        return "tariff"
    if source.failure:
        return "price_check_down"
    return "price_check" if source.looks_ahead else "price_check_now"
