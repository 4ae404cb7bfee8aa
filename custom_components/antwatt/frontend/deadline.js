// The deadline of a programme's waiting run, or else a device's daily one.
import { h } from "./dom.js";

const STEP = 1800;
const STEPS = 48;

export function deadlineField(device, scene) {
  const { say, drafts, pending, draft } = scene;
  const field = device.request ? forThisRun(device, scene) : device.entities.deadline && daily(device, scene);
  if (!field) return null;
  const value = drafts.deadline ?? field.value;
  const choices = [...new Set([field.value, value, ...field.choices])].sort((a, b) => a - b);
  const apply = async (event) => {
    event.currentTarget.parentNode.querySelector("select").focus();
    await field.set(value);
    draft("deadline", null);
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
        { value, onchange: (event) => draft("deadline", Number(event.target.value)) },
        choices.map((choice) => h("option", { value: choice }, choice < 0 ? "–" : field.format(choice))),
      ),
    ),
    // Arrow keys pass over the choices one by one, and an early deadline would start the machine.
    value !== field.value && h("button.action", { "aria-busy": Boolean(pending), onclick: apply }, say("apply")),
  );
}

function forThisRun({ device_id, request, runs }, { now, format, act }) {
  const length = runs.length ? runs.at(-1).end - runs.at(-1).start : 0;
  const first = Math.ceil((Math.max(now, request.earliest) + Math.min(length, 12 * 3600)) / STEP) * STEP;
  return {
    label: "deadline",
    value: request.deadline,
    choices: Array.from({ length: STEPS }, (_, step) => first + step * STEP),
    format: format.dayAndClock,
    set: (time) => act("antwatt", "request", { ...request.fields, device_id, deadline: new Date(time * 1000).toISOString() }),
  };
}

function daily({ entities, deadline }, { format, act }) {
  return {
    label: "daily_deadline",
    value: deadline ? Date.parse(`1970-01-01T${deadline}Z`) / 1000 : -1,
    choices: Array.from({ length: STEPS }, (_, step) => step * STEP),
    format: format.timeOfDay,
    set: (time) => act("time", "set_value", { entity_id: entities.deadline, time: new Date(time * 1000).toISOString().slice(11, 19) }),
  };
}
