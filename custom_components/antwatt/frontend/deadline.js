// The deadline of a programme's next run, and a device's daily one.
import { h } from "./dom.js";
import { iso } from "./form.js";

const STEP = 1800;
const STEPS = 48;
const NONE = -1;

export const runField = (device, scene) => deadlineField(forThisRun(device, scene), device, scene);
export const dailyField = (device, scene) => device.entities.deadline && deadlineField(daily(device, scene), device, scene);

function deadlineField(field, device, { say, drafts, pending, draft }) {
  const key = device.device_id + field.label;
  const value = drafts.deadline?.key === key ? drafts.deadline.value : field.value;
  const choices = [...new Set([field.value, value, ...field.choices])].sort((a, b) => a - b);
  const apply = async (event) => {
    if (pending) return;
    event.currentTarget.parentNode.querySelector("select").focus();
    if (await field.set(value)) draft("deadline", null);
  };
  return h(
    ".field",
    null,
    h(
      "label",
      null,
      say(field.label),
      h(
        "select",
        { value, onchange: (event) => draft("deadline", { key, value: Number(event.target.value) }) },
        choices.map((choice) => h("option", { value: choice }, choice === NONE ? say(field.none) : field.format(choice))),
      ),
    ),
    // Arrow keys pass over the choices one by one, and an early deadline would start the machine.
    (field.asks || value !== field.value) && h("button.action", { "aria-busy": Boolean(pending), onclick: apply }, say(field.asks ? "request" : "apply")),
  );
}

function forThisRun({ device_id, request, runs, targets }, { now, format, act }) {
  const length = runs.length ? runs.at(-1).end - runs.at(-1).start : 0;
  const first = Math.ceil((Math.max(now, request?.earliest ?? 0) + Math.min(length, 12 * 3600)) / STEP) * STEP;
  const ask = (time, additional) => act("antwatt", "request", { ...request?.fields, device_id, additional, ...(time !== NONE && { deadline: iso(time) }) });
  const set = async (time) => {
    const isTarget = targets.some(({ deadline }) => deadline === request?.deadline);
    if (!isTarget || targets.length === 1) return ask(time, !isTarget && targets.length > 0);
    // A request replaces the one that was made last, which may be another.
    if (!(await act("antwatt", "cancel", { device_id, deadline: iso(request.deadline) }))) return false;
    if (await ask(time, true)) return true;
    await act("antwatt", "resume", { device_id });
  };
  return {
    label: "deadline",
    none: "usual",
    asks: !request,
    value: request?.deadline ?? NONE,
    choices: [NONE, ...Array.from({ length: STEPS }, (_, step) => first + step * STEP)],
    format: format.dayAndClock,
    set,
  };
}

function daily({ device_id, entities, deadline, may_lack_deadline }, { format, act }) {
  return {
    label: "daily_deadline",
    none: "no_deadline",
    value: deadline ? Date.parse(`1970-01-01T${deadline}Z`) / 1000 : NONE,
    choices: [...(may_lack_deadline ? [NONE] : []), ...Array.from({ length: STEPS }, (_, step) => step * STEP)],
    format: format.timeOfDay,
    set: (time) =>
      time === NONE ? act("antwatt", "clear_deadline", { device_id }) : act("time", "set_value", { entity_id: entities.deadline, time: iso(time).slice(11, 19) }),
  };
}
