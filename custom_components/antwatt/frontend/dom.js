// Describes elements, and changes the page to match. Nothing is parsed as HTML, so a name is always text.
const SVG = "http://www.w3.org/2000/svg";

/** Describe an element, as in h("button.run", { onclick }, "text"). A child that is false or null keeps its place. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const names = [classes, attributes?.class].flat().filter(Boolean).join(" ");
  return { tag: tag || "div", attributes: { ...attributes, class: names || null }, children: children.flat() };
}

/** Bring a parent's children into line, keeping the elements that stay, and with them the focus. */
export function patch(parent, children) {
  children.forEach((child, index) => {
    const present = parent.childNodes[index];
    const node = present?.localName === child?.tag && present ? present : create(parent, child);
    if (node !== present) present ? present.replaceWith(node) : parent.append(node);
    if (child?.tag) update(node, child);
    else if (node.data !== textOf(child)) node.data = textOf(child);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

const textOf = (child) => (child === false ? "" : String(child ?? ""));

function create(parent, child) {
  if (!child?.tag) return document.createTextNode("");
  const drawn = child.tag === "svg" || parent.namespaceURI === SVG;
  return drawn ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

function update(element, { attributes, children }) {
  const before = element.described ?? {};
  element.described = attributes;
  patch(element, children);
  for (const name of Object.keys({ ...before, ...attributes })) {
    const value = attributes[name] ?? null;
    if (name.startsWith("on")) element[name] = value;
    else if (name === "value" && element.value !== String(value)) element.value = value;
    else if (value === (before[name] ?? null)) continue;
    else if (value === null) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
}

export const icon = (name) => h("ha-icon", { icon: `mdi:${name}`, "aria-hidden": "true" });

/** Describe a drawing that is 100 wide and 100 high, stretched over its parent. */
export const drawing = (...shapes) =>
  h("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": "true" }, ...shapes);
