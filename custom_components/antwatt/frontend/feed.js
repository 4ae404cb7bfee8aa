// Keeps a subscription to a home's plan alive.
const RETRY_MS = 6000;
// A reload is over sooner than this, so the plan stays in view through it.
const GRACE_MS = 5000;

export class Feed {
  #connection;
  #entryId;
  #show;
  #shown = null;
  #attempt;
  #unsubscribe;
  #retry;
  #grace;

  constructor(connection, entryId, show) {
    [this.#connection, this.#entryId, this.#show] = [connection, entryId, show];
    connection.addEventListener("ready", this.#subscribe);
    connection.addEventListener("disconnected", this.#lose);
    this.#subscribe();
  }

  stop() {
    this.#connection.removeEventListener("ready", this.#subscribe);
    this.#connection.removeEventListener("disconnected", this.#lose);
    clearTimeout(this.#retry);
    clearTimeout(this.#grace);
    this.#attempt = null;
    this.#unsubscribe?.().catch(() => {});
  }

  // The connection's own resubscribing gives up if it is back before Antwatt is, as after most restarts.
  #subscribe = async () => {
    clearTimeout(this.#retry);
    const attempt = (this.#attempt = {});
    const current = () => attempt === this.#attempt;
    const message = { type: "antwatt/subscribe", ...(this.#entryId && { config_entry_id: this.#entryId }) };
    this.#unsubscribe = null;
    try {
      const receive = (view) => current() && this.#receive(view);
      const unsubscribe = await this.#connection.subscribeMessage(receive, message, { resubscribe: false });
      if (current()) this.#unsubscribe = unsubscribe;
      else await unsubscribe();
    } catch {
      if (!current()) return;
      this.#retry = setTimeout(this.#subscribe, RETRY_MS);
      this.#receive({ state: "not_running" });
    }
  };

  #lose = () => this.#receive({ lost_at: this.#shown?.lost_at ?? Date.now() / 1000, may_control: false, sun: null });

  #receive(view) {
    // A message without a state changes part of the last one.
    if (!view.state) return this.#shown && this.#show((this.#shown = { ...this.#shown, ...view }));
    clearTimeout(this.#grace);
    const show = () => {
      this.#shown = view.state === "ready" ? view : null;
      this.#show(view);
    };
    if (this.#shown && view.state !== "ready") this.#grace = setTimeout(show, GRACE_MS);
    else show();
  }
}
