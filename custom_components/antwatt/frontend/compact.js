// @ts-check
// A device by itself, for the wall beside it: when it runs, why, and its buttons.
import { details } from "./details.js";
import { h, icon } from "./dom.js";
import { iconOf } from "./icons.js";
import { chosenDevices, note } from "./lanes.js";
import { sentence } from "./reasons.js";

/** @import { Device, Scene } from "./types" */

/** @param {Scene} scene */
export function compact(scene) {
  /** @type {Device[]} */
  const devices = chosenDevices(scene);
  if (!devices.length) return h("p.message", null, scene.say("no_devices"));
  return devices.map((device) => {
    const state = note(device, scene);
    return h(
      ".lane.compact",
      { class: [device.status, device.at_risk && "at-risk"] },
      h(
        ".label",
        { tabindex: -1 },
        icon(device.at_risk ? "alert" : iconOf(device)),
        h("h2", null, (devices.length === 1 && scene.config.title) || device.name),
      ),
      state !== sentence(device.reason, scene) && h("p.state", null, state),
      details({ ...device, runs: device.runs.slice(0, 1) }, 0, scene),
    );
  });
}
