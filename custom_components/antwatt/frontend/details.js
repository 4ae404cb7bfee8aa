// What opens under a lane: a run's reason and cost, and what can be done about it.
import { dailyField, runField } from "./deadline.js";
import { h, icon } from "./dom.js";
import { actionButton } from "./form.js";
import { levelFacts } from "./level.js";
import { isOnSun, sentence } from "./reasons.js";
import { week } from "./week.js";

const ABSENT = ["unplugged", "not_at_home", "not_plugged_in_time"];

export function details(device, runIndex, scene) {
  const run = device.runs[runIndex];
  const reason = h("p.reason", { "aria-live": "polite" }, sentence(run?.reason ?? device.reason, scene));
  // What the sun makes it do now is not the reason for its next planned run.
  const isLive = !scene.past && !runIndex && isOnSun(device);
  return h(
    ".details",
    { role: "group", "aria-label": device.name },
    isLive && reason,
    run && heading(device, runIndex, scene),
    !isLive && reason,
    device.level && levelFacts(device.level, scene),
    device.status === "observing" && h("p.note", null, scene.say("not_switched")),
    scene.view.may_control && controls(device, run, scene),
    device.week && !scene.config.compact && week(device, scene),
  );
}

function heading(device, index, { format, say, now, past, choose }) {
  const { device_id: id, runs, status } = device;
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
      h("strong", null, !past && isOnSun(device) && `${say("level_planned")} `, format.period(run)),
      h("span.note", null, say(run.start <= now && !past && status !== "observing" ? "takes_still" : "takes", amounts)),
    ),
    runs.length > 1 && h(".steps", null, step(-1, "chevron-left", "earlier"), `${index + 1}/${runs.length}`, step(1, "chevron-right", "later")),
  );
}

function controls(device, run, scene) {
  const { device_id, kind, status, entities, request, runs, skips } = device;
  const button = (action, data) => actionButton(action, action, { device_id, ...data }, scene, { class: action === "run_now" && "main" });
  const isMachine = kind === "shiftable";
  // Not during a run, where it would take the place of "Run now" under a second tap.
  const mayAsk = entities.request && !request && !runs.length && !device.targets.length;
  const isSkipped = skips && (run ? run.start < skips.end && run.end > skips.start : request);
  return h(
    ".actions",
    null,
    entities.run_now && (status !== "running" || isOnSun(device)) && !ABSENT.includes(device.reason.code) && button("run_now"),
    mayAsk && !isMachine && button("request"),
    isSkipped && button("cancel", skips.data),
    device.may_resume && button("resume"),
    isMachine ? (request || mayAsk) && runField(device, scene) : scene.config.compact && dailyField(device, scene),
  );
}
