// Registers the card, and lists it in the card picker.
import { translator } from "./texts.js";

const TAG = "antwatt-card";

// The frontend replaces the element registry as it starts, and would lose a card that was defined before.
await customElements.whenDefined("home-assistant");
const [{ AntwattCard }, { AntwattEditor }] = await Promise.all([import("./card.js"), import("./editor.js")]);

if (!customElements.get(TAG)) {
  customElements.define(TAG, AntwattCard);
  customElements.define(`${TAG}-editor`, AntwattEditor);
  (window.customCards ??= []).push({
    type: TAG,
    name: "Antwatt",
    preview: true,
    get description() {
      return translator(document.documentElement.lang)("description");
    },
  });
}
