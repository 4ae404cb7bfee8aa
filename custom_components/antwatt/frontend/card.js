// The card's element: holds what the user has opened, and draws again when that or the plan changes.
import { comfort, loadCurve } from "./comfort.js";
import { compact } from "./compact.js";
import { h, patch } from "./dom.js";
import { Feed } from "./feed.js";
import { formats } from "./format.js";
import { loadPast, past } from "./past.js";
import { levelsOf } from "./prices.js";
import { loadSentences } from "./reasons.js";
import { checked } from "./settings.js";
import { spanOf } from "./span.js";
import { STYLES } from "./styles.js";
import { figures, header, holidayNotes, lostNote, observingNote } from "./summary.js";
import { sunNow } from "./sun.js";
import { translator } from "./texts.js";
import { timeline } from "./timeline.js";
import { holidayForm } from "./week.js";

const CLOCK_MS = 60_000;
// The plan that an action brings follows its answer by a moment.
const SETTLE_MS = 600;

export class AntwattCard extends HTMLElement {
  static getConfigElement = () => document.createElement("antwatt-card-editor");
  static getStubConfig = () => ({});

  #hass;
  #feed;
  #clock;
  #frame;
  #wordedIn;
  #tracedAt;
  #turnedAt;
  #state = { view: null, sentences: {}, points: null, chosen: null, cursor: null, drafts: {}, pending: null, page: null };

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
  }

  setConfig(given) {
    const config = checked(given);
    if (config.config_entry_id !== this.#state.config?.config_entry_id) this.#unsubscribe();
    this.#set({ config, hours: config.hours, page: null });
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
    if (this.#state.config?.compact) return 4;
    return 9 + (this.#state.view?.devices?.length ?? 0);
  }

  getGridOptions() {
    return this.#state.config?.compact ? { columns: 12, min_columns: 6 } : { columns: "full", min_columns: 9 };
  }

  #subscribe() {
    if (this.#feed || !this.isConnected || !this.#hass || !this.#state.config) return;
    this.#feed = new Feed(this.#hass.connection, this.#state.config.config_entry_id, (view) => {
      const { drafts, pending, view: before } = this.#state;
      const movedByOthers = !pending && view.comfort !== before?.comfort;
      this.#set({ view, drafts: movedByOthers ? { ...drafts, comfort: null } : drafts });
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
    if (this.#state.page?.back === 0 && this.#turnedAt !== view.planned_at) this.#loadPage();
    if (config.show_comfort && !config.compact && this.#tracedAt !== view.planned_at) {
      this.#tracedAt = view.planned_at;
      loadCurve(hass, view).then((points) => this.#set({ points }), () => this.#set({ points: null }));
    }
  }

  async #loadPage() {
    const { view, page } = this.#state;
    this.#turnedAt = view.planned_at;
    const record = await loadPast(this.#hass, view, page).catch(() => null);
    if (this.#state.page === page) this.#set({ page: { ...page, record } });
  }

  /** Call an action, and show it as pending until its plan has come. Return whether it was taken. Home Assistant shows a refusal itself. */
  async #act(domain, action, data) {
    this.#set({ pending: data, pressed: JSON.stringify([action, data]) });
    const done = await this.#hass.callService(domain, action, data).then(() => true, () => false);
    if (done) await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    if (this.#state.pending !== data) return done;
    this.#set({ pending: null, pressed: null, drafts: { ...this.#state.drafts, ...(data.value === this.#state.drafts.comfort && { comfort: null }) } });
    return done;
  }

  #set(changes) {
    Object.assign(this.#state, changes);
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      if (this.#state.say && this.#state.config) patch(this.shadowRoot, [h("style", null, STYLES), h("ha-card", { class: [this.#state.view?.lost_at && "lost", this.#state.pending && "pending"] }, this.#content())]);
    });
  }

  #actions = {
    choose: (chosen) => this.#set({ chosen, drafts: { ...this.#state.drafts, deadline: null, form: null, week: false } }),
    point: (cursor) => cursor !== this.#state.cursor && this.#set({ cursor }),
    setHours: (hours) => this.#set({ hours, cursor: null, page: null }),
    turnTo: (page) => {
      this.#set({ page, cursor: null, chosen: null });
      this.#loadPage();
    },
    draft: (name, value) => this.#set({ drafts: { ...this.#state.drafts, [name]: value } }),
    act: (...call) => this.#act(...call),
    moreInfo: (entityId) => this.dispatchEvent(new CustomEvent("hass-more-info", { detail: { entityId }, bubbles: true, composed: true })),
  };

  #content() {
    const { view, config, hours, page, say } = this.#state;
    if (view?.state !== "ready") return [h("header", null, h("h2", null, config.title || "Antwatt")), h("p.message", null, view && say(view.state))];
    const now = Math.max(Date.now() / 1000, view.planned_at);
    const scene = { ...this.#state, ...this.#actions, now, span: spanOf(view.slots, hours, now), levels: levelsOf(view.slots.price) };
    if (config.compact) return [lostNote(scene), compact(scene)].flat();
    if (page) return [header(scene), lostNote(scene), past(page, scene)].flat();
    return [
      header(scene),
      lostNote(scene),
      observingNote(scene),
      holidayNotes(scene),
      config.show_figures && figures(scene),
      config.show_power && sunNow(scene),
      timeline(scene),
      holidayForm(scene),
      config.show_comfort && comfort(scene),
      view.attribution && h("p.credit.note", null, view.attribution),
    ];
  }
}
