// A lane for each device, with its runs.
import { batteryChart, batteryNote } from "./battery.js";
import { details } from "./details.js";
import { drawing, h, icon } from "./dom.js";
import { iconOf } from "./icons.js";
import { levelChart, levelReading } from "./level.js";
import { isOnSun, sentence } from "./reasons.js";

const NAMED_STATUSES = ["unreachable", "manual", "paused"];
// Their setpoint tells more than their runs do.
const STEERED_KINDS = ["thermostat", "hot_water"];

/** List the devices that the settings choose, in their order. */
export function chosenDevices({ view, config }) {
  if (!config.devices?.length) return view.devices;
  return [...new Set(config.devices)].flatMap((id) => view.devices.filter((device) => device.device_id === id));
}

export function lane(device, scene) {
  const { span, chosen, choose } = scene;
  const open = chosen?.id === device.device_id;
  const runIndex = open ? Math.max(device.runs.findIndex((run) => run.end > chosen.time), 0) : -1;
  const draws = [...device.runs.flatMap((run) => run.draws), ...device.forecast];
  const peakKw = Math.max(...draws.map(([, , kw]) => Math.abs(kw)), 0.001);
  const toggle = () => choose(open ? null : { id: device.device_id, time: 0 });
  const close = (event) => {
    if (event.key !== "Escape" || !open) return;
    event.stopPropagation();
    event.currentTarget.querySelector(".label").focus();
    choose(null);
  };
  const runButton = (run, index) =>
    h(
      "button.run",
      {
        class: index === runIndex && "chosen",
        style: span.place(run.start, run.end),
        // The keyboard reaches the runs through the lane's label, so a long plan adds no stops.
        tabindex: -1,
        "aria-label": `${device.name}, ${scene.format.period(run)}`,
        onclick: () => choose(index === runIndex ? null : { id: device.device_id, time: run.start }),
      },
      profile(run.draws, Math.max(run.start, span.start), Math.min(run.end, span.end), peakKw),
    );
  return h(
    ".lane",
    { class: [device.status, device.kind === "inverter" && "powerless", device.levels && "battery", device.level?.planned.length > 1 && "stores", device.at_risk && "at-risk"], onkeydown: close },
    h(
      ".row",
      null,
      h(
        "button.label",
        { "aria-expanded": open, onclick: toggle },
        icon(device.at_risk ? "alert" : iconOf(device)),
        h("span.name", { title: device.name }, device.name),
        h("span.note", null, [device.level && levelReading(device.level, scene), note(device, scene)].filter(Boolean).join(" · ")),
      ),
      h(
        ".track",
        { onclick: (event) => event.target === event.currentTarget && toggle() },
        device.levels ? batteryChart(device, scene) : h(".forecast", null, profile(device.forecast, span.start, span.end, peakKw)),
        device.request?.deadline <= span.end && h(".deadline", { style: `left:${span.x(device.request.deadline)}%` }),
        device.runs.filter((run) => run.start < span.end).map(runButton),
        device.level && levelChart(device.level, scene),
      ),
    ),
    device.at_risk && !open && h("p.warning", null, sentence(device.reason, scene)),
    open && details(device, runIndex, scene),
  );
}

/** Draw each part of a run as high as its power. */
function profile(draws, start, end, peakKw) {
  const x = (time) => (((Math.min(Math.max(time, start), end) - start) / (end - start)) * 100).toFixed(2);
  const bars = draws.map(([from, to, kw]) => `M${x(from)} 100V${(100 - (Math.abs(kw) / peakKw) * 100).toFixed(0)}H${x(to)}V100`);
  return drawing(h("path", { d: bars.join("") }));
}

export function note(device, scene) {
  const [{ kind, status, runs }, { now, format, say }] = [device, scene];
  if (scene.past) return runs.length > 1 ? say("runs", { count: runs.length }) : format.period(runs[0]);
  if (NAMED_STATUSES.includes(status)) return say(status);
  if (device.levels) return batteryNote(device, scene);
  if (kind === "fixed") return say(status === "running" ? "on" : "off");
  const [run] = runs;
  if (!run || isOnSun(device) || (STEERED_KINDS.includes(kind) && !device.at_risk)) return sentence(device.reason, scene);
  if (run.start > now + 30) return say("from", { time: format.dayAndClock(run.start) });
  return say(status === "running" ? "until" : "planned_until", { time: format.dayAndClock(run.end) });
}
