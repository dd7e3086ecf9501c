// All data reaches the document through this module. Strings become text nodes, never markup.

const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) => build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Replaces the children only if they differ, and keeps the keyboard's focus on the same link or `data-key`. */
export function fill(parent, ...children) {
  const fresh = nodesOf(children);
  const old = parent.childNodes;
  if (fresh.length === old.length && fresh.every((node, index) => node.isEqualNode(old[index]))) return;
  const focused = parent.contains(document.activeElement) && selectorOf(document.activeElement);
  parent.replaceChildren(...fresh);
  if (focused) parent.querySelector(focused)?.focus({ preventScroll: true });
}

function selectorOf(element) {
  const attribute = ['data-key', 'href'].find((name) => element.hasAttribute(name));
  return attribute && `[${attribute}="${CSS.escape(element.getAttribute(attribute))}"]`;
}

function build(element, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.append(...nodesOf(children));
  return element;
}

/** Leaves out false, null and undefined, so that a child can be conditional. */
function nodesOf(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== false && child != null && child !== '')
    .map((child) => (child instanceof Node ? child : document.createTextNode(printable(String(child)))));
}

export function printable(text) {
  return text.replace(INVISIBLE, (found) => `\\u${found.codePointAt(0).toString(16).padStart(4, '0')}`);
}
