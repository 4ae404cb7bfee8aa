"""A dialog as a trail of pages. Each page names the next, and the way back keeps what was typed."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from ..forms import fields
from ..forms.fields import Fault, Field
from ..forms.form import Form
from ..prices.errors import PriceError

GO_BACK = "go_back"

type Answers = dict[str, Any]
type Then = Callable[[], Awaitable[Page]]


@dataclass(frozen=True)
class Menu:
    """A choice among steps."""

    step_id: str
    options: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Page:
    """One form. No field but one with a value may be required, or the frontend would bar the way back."""

    step_id: str
    fields: Sequence[Field]
    submit: Callable[[Answers], Awaitable[Page | Menu | None]]
    """Takes the answers and returns what follows, which is nothing at the end. It may raise RefusedError."""
    shown: Mapping[str, Any] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    placeholders: Mapping[str, str] = field(default_factory=dict)
    echo: Callable[[Mapping[str, Any]], Mapping[str, str]] = lambda values: {}
    """Gives more placeholders, from the values that the form shows."""
    topic: str | None = None
    """What its typed answers are kept under, for when it is shown again."""
    opens_for: str | None = None
    """A field in a section that must be seen if it is filled in."""
    can_go_back: bool = True


class RefusedError(Exception):
    """What is wrong with the answers to this page, or to an earlier one."""

    def __init__(self, faults: Mapping[str, Fault], page: Page | None = None) -> None:
        super().__init__(*faults)
        self.faults, self.page = faults, page


def refused(key: str, cause: PriceError, page: Page | None = None) -> RefusedError:
    """Return the error that shows a cause at a field."""
    return RefusedError({key: Fault(cause.key, cause.details)}, page)


class Trail:
    """The pages that led to the present one."""

    def __init__(self, flow: ConfigFlow, finish: Callable[[], Awaitable[ConfigFlowResult]]) -> None:
        self._flow, self._finish = flow, finish
        self._pages: list[Page | Menu] = []
        self.typed: dict[str, Answers] = {}

    def is_at(self, step_id: str) -> bool:
        """Return whether a step is the present one."""
        return bool(self._pages) and self._pages[-1].step_id == step_id

    async def async_open(self, page: Page | Menu) -> ConfigFlowResult:
        """Go on to a page."""
        self._pages.append(page)
        return await self._async_show({})

    async def async_back(self) -> ConfigFlowResult:
        """Return to the page before."""
        self._pages.pop()
        return await self._async_show({})

    async def async_answer(self, user_input: Answers | None) -> ConfigFlowResult:
        """Take the answers to the present page."""
        page = self._pages[-1]
        if user_input is None or isinstance(page, Menu):
            return await self._async_show({})
        form = self._form(page)
        answers = form.answers(user_input)
        goes_back = answers.pop(GO_BACK, False)
        if page.topic:
            self.typed[page.topic] = dict(answers)
        if goes_back:
            return await self.async_back()
        if faults := form.faults(answers):
            return await self._async_show(faults)
        try:
            following = await page.submit(answers)
        except RefusedError as error:
            while error.page and self._pages[-1] is not error.page:
                self._pages.pop()
            return await self._async_show(error.faults)
        return await self.async_open(following) if following else await self._finish()

    async def _async_show(self, faults: Mapping[str, Fault]) -> ConfigFlowResult:
        page = self._pages[-1]
        if isinstance(page, Menu):
            back = [GO_BACK] if len(self._pages) > 1 else []
            return self._flow.async_show_menu(step_id=page.step_id, menu_options=[*page.options, *back])
        values = self._values(page)
        arguments = await self._form(page).async_arguments(values, page.defaults, faults)
        placeholders = {**page.placeholders, **page.echo(values), **arguments["description_placeholders"]}
        arguments["description_placeholders"] = placeholders
        return self._flow.async_show_form(**arguments)

    def _values(self, page: Page) -> Mapping[str, Any]:
        return self.typed.get(page.topic or "", page.shown)

    def _form(self, page: Page) -> Form:
        back = [fields.flag(GO_BACK)] if page.can_go_back and len(self._pages) > 1 else []
        filled = (each for each in page.fields if each.key == page.opens_for and self._values(page).get(each.key))
        opened = next((each.section for each in filled), None)
        return Form(self._flow.hass, [*page.fields, *back], "config", page.step_id, opened=opened, last=GO_BACK)
