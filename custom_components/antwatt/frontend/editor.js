// @ts-check
// The visual editor. It offers the devices of the chosen home, which can be dragged into order.
import { Feed } from "./feed.js";
import { form } from "./settings.js";

/** @import { Config, Hass, View } from "./types" */

export class AntwattEditor extends HTMLElement {
  #form = document.createElement("ha-form");
  /** @type {Hass | undefined} */
  #hass;
  /** @type {Config | undefined} */
  #config;
  /** @type {Feed | undefined} */
  #feed;
  /** @type {{ value: string, label: string }[]} */
  #devices = [];

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).append(this.#form);
    this.#draw();
    this.#form.addEventListener("value-changed", (event) => {
      event.stopPropagation();
      this.#change(/** @type {CustomEvent<{ value: Config }>} */ (event).detail.value);
    });
  }

  /** @param {Hass} hass */
  set hass(hass) {
    this.#hass = hass;
    Object.assign(this.#form, { hass });
    this.#subscribe();
  }

  /** @param {Config} config */
  setConfig(config) {
    if (config.config_entry_id !== this.#config?.config_entry_id) this.#unsubscribe();
    this.#config = config;
    this.#draw();
    this.#subscribe();
  }

  connectedCallback() {
    this.#subscribe();
  }

  disconnectedCallback() {
    this.#unsubscribe();
  }

  #subscribe() {
    if (this.#feed || !this.isConnected || !this.#hass || !this.#config) return;
    this.#feed = new Feed(this.#hass.connection, this.#config.config_entry_id, (/** @type {Partial<View>} */ view) => {
      const devices = (view.devices ?? []).map(({ device_id: value, name: label }) => ({ value, label }));
      if (JSON.stringify(devices) === JSON.stringify(this.#devices)) return;
      this.#devices = devices;
      this.#draw();
    });
  }

  #unsubscribe() {
    this.#feed?.stop();
    this.#feed = undefined;
  }

  #draw() {
    Object.assign(this.#form, form(this.#devices), { data: this.#config ?? {} });
  }

  /** @param {Config} changed */
  #change({ devices, ...config }) {
    // Another home has other devices.
    const sameHome = config.config_entry_id === this.#config?.config_entry_id;
    const detail = { config: sameHome && devices?.length ? { ...config, devices } : config };
    this.dispatchEvent(new CustomEvent("config-changed", { detail, bubbles: true, composed: true }));
  }
}
