// What opens under a lane: a run's reason and cost, and what can be done about it.
import { deadlineField } from "./deadline.js";
import { h, icon } from "./dom.js";
import { levelFacts } from "./level.js";
import { sentence } from "./reasons.js";

export function details(device, runIndex, scene) {
  const run = device.runs[runIndex];
  return h(
    ".details",
    { role: "group", "aria-label": device.name },
    run && heading(device, runIndex, scene),
    h("p.reason", { "aria-live": "polite" }, sentence(run?.reason ?? device.reason, scene)),
    device.level && levelFacts(device.level, scene),
    device.status === "observing" && h("p.note", null, scene.say("not_switched")),
    scene.view.may_control && h(".actions", null, buttons(device, runIndex, scene), deadlineField(device, scene)),
  );
}

function heading({ device_id: id, runs }, index, { format, say, now, past, choose }) {
  const run = runs[index];
  const amounts = { energy: format.energy(run.energy_kwh), cost: format.money(run.cost) };
  const step = (by, name, label) => {
    const other = runs[index + by];
    const onclick = () => other && choose({ id, time: other.start });
    return h("button.step", { "aria-label": say(label), "aria-disabled": !other, onclick }, icon(name));
  };
  return h(
    ".heading",
    null,
    h(
      "div",
      null,
      h("strong", null, format.period(run)),
      h("span.note", null, say(run.start <= now && !past ? "takes_still" : "takes", amounts)),
    ),
    runs.length > 1 && h(".steps", null, step(-1, "chevron-left", "earlier"), `${index + 1}/${runs.length}`, step(1, "chevron-right", "later")),
  );
}

function buttons({ kind, status, entities, request, runs }, runIndex, { say, act, pending }) {
  const offered = {
    run_now: status !== "running",
    // Not during a run, where it would take the place of "Run now" under a second tap.
    request: !request && !runs.length,
    // Skipping applies to the next run, whichever is shown.
    cancel: kind === "shiftable" ? request : runs.length > 0 && runIndex === 0,
  };
  const busy = (key) => pending?.entity_id === entities[key];
  const press = (key) => (event) => {
    if (busy(key)) return;
    // The button is about to go, and the focus would go with it.
    event.currentTarget.closest(".lane").querySelector(".label").focus();
    act("button", "press", { entity_id: entities[key] });
  };
  return Object.keys(offered).map(
    (key) => Boolean(entities[key] && offered[key]) && h("button.action", { class: key, "aria-busy": busy(key), onclick: press(key) }, say(key)),
  );
}
