// Shows the SVG charts that the database draws.
import { make } from './dom.js';

const adoptedStyles = new Set();

/**
 * The server's policy allows no style elements but the page's own. So a chart's colours for the
 * dark scheme are taken out of it, and given to the document as an object.
 * @type {(element: string, rules: string) => string}
 */
function adoptStyle(_element, rules) {
  if (!adoptedStyles.has(rules)) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(rules);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
    adoptedStyles.add(rules);
  }
  return '';
}

/** The core has escaped the names in it. @type {(svg: string, caption?: string) => HTMLElement} */
export const chart = (svg, caption) => make('figure', {},
  new DOMParser().parseFromString(svg.replace(/<style>([^<]*)<\/style>/g, adoptStyle), 'image/svg+xml').documentElement,
  caption && make('figcaption', {}, caption));

/** @type {(...charts: import('./dom.js').Child[]) => HTMLElement} */
export const chartGrid = (...charts) => make('div', { className: 'plots' }, charts);
