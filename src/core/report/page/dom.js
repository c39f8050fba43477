// Making elements. Users' text only ever becomes text nodes and properties, never markup.

/** @typedef {Node | string | null | undefined | false} Single */
/** @typedef {Single | readonly unknown[]} Child */

/** Without those that are empty. @type {(children: Child) => (Node | string)[]} */
const flatten = (children) =>
  /** @type {(Node | string)[]} */ (/** @type {unknown[]} */ ([children]).flat(9).filter(Boolean));

/** Replaces an element's children. @type {(element: Element, ...children: Child[]) => void} */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of flatten(children)) fragment.append(child);
  element.replaceChildren(fragment);
}

/**
 * An element with its properties and children. Children that are null or false are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  if (children.length > 0) fill(element, children);
  return element;
}

/**
 * The same for SVG, which has attributes in place of properties.
 * @type {(tag: string, attributes: Record<string, string | number>, ...children: Child[]) => SVGElement}
 */
export function makeSvg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, children);
  return element;
}

/** An element of the page's frame. @type {(selector: string) => HTMLElement} */
export const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** Has the browser save a text as a file. @type {(name: string, text: string) => void} */
export function saveFile(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: 'text/plain' }));
  make('a', { href, download: name.replace(/[^\p{L}\p{N}.]+/gu, '_').slice(-100) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
