// @ts-check
// The small forms of the week, the targets and the holiday. One is open at a time.
import { h } from "./dom.js";

/** @import { Fields, Form, Scene, Tap, Values } from "./types" */

const CLOCKS = Array.from({ length: 96 }, (_, step) => new Date(step * 900_000).toISOString().slice(11, 16));

/** @param {number} time */
export const iso = (time) => new Date(time * 1000).toISOString();

/**
 * Describe a button that calls an action. It may go with the answer, so the focus leaves it first.
 * @type {(label: string, action: string, data: object, scene: Scene, attributes?: object) => unknown}
 */
export function actionButton(label, action, data, { say, act, draft, pending, pressed }, attributes) {
  const busy = pressed === JSON.stringify([action, data]);
  /** @param {Tap} event */
  const onclick = async ({ currentTarget: button }) => {
    if (pending) return;
    const home = button.closest(".day, .lane, ha-card")?.querySelector(".opener, .label, .choice button");
    /** @type {HTMLElement} */ (home).focus({ preventScroll: true });
    if (await act("antwatt", action, data)) draft("form", null);
  };
  return h("button.action", { type: "button", "aria-busy": busy, onclick, ...attributes }, say(label));
}

/**
 * Describe a button, and the form that it opens. A form that is refused stays as it was filled in.
 * @type {(form: Form, scene: Scene) => unknown[]}
 */
export function disclosure({ key, label, initial, content, fault, send }, scene) {
  const { drafts, pending, draft, say } = scene;
  const values = drafts.form?.key === key ? drafts.form : null;
  /** @param {HTMLElement} form */
  const close = (form) => {
    /** @type {HTMLElement} */ (form.previousSibling)?.focus();
    draft("form", null);
  };
  const toggle = h("button.opener", { "aria-expanded": !!values, onclick: () => draft("form", values ? null : { key, ...initial }) }, label);
  if (!values) return [toggle, null];
  /** @param {Tap} event */
  const onsubmit = async (event) => {
    const form = event.currentTarget;
    event.preventDefault();
    if (pending) return;
    const error = fault?.(values);
    if (error) draft("form", { ...values, error });
    else if (await send(values)) close(form);
  };
  /** @param {Tap & KeyboardEvent} event */
  const onkeydown = (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    close(event.currentTarget);
  };
  const error = values.error && h("p.loss", { role: "alert" }, say(values.error));
  const submit = h("button.action.main", { "aria-busy": !!pending }, say("apply"));
  return [toggle, h("form", { onsubmit, onkeydown }, content(fields(values, scene)), submit, error)];
}

/** @type {(values: Values, scene: Scene) => Fields} */
function fields(values, { drafts, draft, format, say }) {
  /** @type {(tag: string, name: string, label: string, attributes: object, options?: unknown) => unknown} */
  const field = (tag, name, label, attributes, options) => {
    /** @param {{ target: HTMLInputElement }} event */
    const oninput = ({ target }) => draft("form", Object.assign(drafts.form ?? {}, { [name]: target.value, error: "" }));
    return h("label", null, h("span.note", null, say(label)), h(tag, { ...attributes, value: values[name], oninput }, options));
  };
  /** @type {Fields["select"]} */
  const select = (name, label, choices, word) =>
    field("select", name, label, {}, choices.map((value) => h("option", { value }, value ? word(value) : say("usual"))));
  return {
    select,
    input: (name, label, attributes) => field("input", name, label, attributes),
    clock: (name, label) => select(name, label, [...new Set([values[name], ...CLOCKS])].sort(), format.wallClock),
  };
}
