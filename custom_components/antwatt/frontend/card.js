// The card's element: holds what the user has opened, and draws again when that or the plan changes.
import { comfort, loadCurve } from "./comfort.js";
import { h, patch } from "./dom.js";
import { Feed } from "./feed.js";
import { formats } from "./format.js";
import { levelsOf } from "./prices.js";
import { loadSentences } from "./reasons.js";
import { checked, form } from "./settings.js";
import { spanOf } from "./span.js";
import { STYLES } from "./styles.js";
import { figures, header, observingNote } from "./summary.js";
import { sunNow } from "./sun.js";
import { translator } from "./texts.js";
import { timeline } from "./timeline.js";

const CLOCK_MS = 60_000;

export class AntwattCard extends HTMLElement {
  static getConfigForm = form;
  static getStubConfig = () => ({});

  #hass;
  #feed;
  #clock;
  #frame;
  #wordedIn;
  #tracedAt;
  #state = { view: null, sentences: {}, points: null, chosen: null, cursor: null, drafts: {} };

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
  }

  setConfig(given) {
    const config = checked(given);
    if (config.config_entry_id !== this.#state.config?.config_entry_id) this.#unsubscribe();
    this.#set({ config, hours: config.hours });
    this.#subscribe();
    this.#complete();
  }

  // This is set for every change in the home, and nearly all of those are nothing to the card.
  set hass(hass) {
    const before = this.#hass;
    this.#hass = hass;
    if (hass.locale !== before?.locale || hass.config !== before?.config || hass.language !== before?.language) {
      this.#set({ format: formats(hass), say: translator(hass.language) });
      this.#complete();
    }
    this.#subscribe();
  }

  connectedCallback() {
    this.#clock = setInterval(() => this.#set({}), CLOCK_MS);
    this.#subscribe();
  }

  disconnectedCallback() {
    clearInterval(this.#clock);
    this.#unsubscribe();
  }

  getCardSize() {
    return 9 + (this.#state.view?.devices?.length ?? 0);
  }

  getGridOptions() {
    return { columns: "full", min_columns: 9 };
  }

  #subscribe() {
    if (this.#feed || !this.isConnected || !this.#hass || !this.#state.config) return;
    this.#feed = new Feed(this.#hass.connection, this.#state.config.config_entry_id, (view) => {
      const { drafts } = this.#state;
      this.#set({ view, drafts: view.comfort === drafts.comfort ? { ...drafts, comfort: null } : drafts });
      this.#complete();
    });
  }

  #unsubscribe() {
    this.#feed?.stop();
    this.#feed = null;
  }

  /** Fetch what belongs with a plan. What fails is tried again with the next one. */
  #complete() {
    const [hass, { view, config }] = [this.#hass, this.#state];
    if (view?.state !== "ready") return;
    if (this.#wordedIn !== hass.language) {
      this.#wordedIn = hass.language;
      loadSentences(hass).then((sentences) => this.#set({ sentences }), () => (this.#wordedIn = null));
    }
    if (config.show_comfort && this.#tracedAt !== view.planned_at) {
      this.#tracedAt = view.planned_at;
      loadCurve(hass, view).then((points) => this.#set({ points }), () => this.#set({ points: null }));
    }
  }

  #set(changes) {
    Object.assign(this.#state, changes);
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      if (this.#state.say && this.#state.config) patch(this.shadowRoot, [h("style", null, STYLES), h("ha-card", null, this.#content())]);
    });
  }

  #actions = {
    choose: (chosen) => this.#set({ chosen, drafts: { ...this.#state.drafts, deadline: null } }),
    point: (cursor) => cursor !== this.#state.cursor && this.#set({ cursor }),
    setHours: (hours) => this.#set({ hours, cursor: null }),
    draft: (name, value) => this.#set({ drafts: { ...this.#state.drafts, [name]: value } }),
    // Home Assistant shows a refusal itself.
    act: (...call) => this.#hass.callService(...call).then(() => true, () => false),
    moreInfo: (entityId) => this.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true })),
  };

  #content() {
    const { view, config, hours, say } = this.#state;
    if (view?.state !== "ready") return [h("header", null, h("h2", null, config.title || "Antwatt")), h("p.message", null, view && say(view.state))];
    const now = Math.max(Date.now() / 1000, view.planned_at);
    const scene = { ...this.#state, ...this.#actions, now, span: spanOf(view.slots, hours, now), levels: levelsOf(view.slots.price) };
    return [
      header(scene),
      observingNote(scene),
      config.show_figures && figures(scene),
      config.show_power && sunNow(scene),
      timeline(scene),
      config.show_comfort && comfort(scene),
      view.attribution && h("p.credit.note", null, view.attribution),
    ];
  }
}
