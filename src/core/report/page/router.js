// Shows the page that the address names after its "#".
import { algorithmPage } from './algorithm.js';
import { comparePage } from './compare.js';
import { fill, make, part } from './dom.js';
import { listPage } from './list.js';
import { address, button, errorBox } from './parts.js';
import { problemPage } from './problem.js';
import { tracePage, tracesPage } from './traces.js';

/**
 * The key is the address's first word. A route with a title has a link in the header, and one that
 * is under another lights that one's link.
 * @typedef {{key: string, page: import('./site.js').Page, title?: string, under?: string}} Route
 */

/** @type {Route[]} */
export const CATALOG_ROUTES = [
  { key: 'algorithms', page: listPage, title: 'Algorithms' },
  { key: 'algorithm', page: algorithmPage, under: 'algorithms' },
  { key: 'problem', page: problemPage, under: 'algorithms' },
  { key: 'compare', page: comparePage, title: 'Compare' },
  { key: 'traces', page: tracesPage, title: 'Traces' },
  { key: 'trace', page: tracePage, under: 'traces' },
];

/**
 * Starts the site, whose first route is its home. Returns a function that draws the current page anew.
 * @type {(site: import('./site.js').Site, routes: Route[]) => () => Promise<void>}
 */
export function startSite(site, routes) {
  const links = new Map(routes.filter(({ title }) => title).map(({ key, title }) =>
    [key, make('a', { href: address({ [key]: '' }) }, title)]));
  const main = part('main');
  let visiting = new AbortController();

  /** @param {boolean} isArrival */
  async function show(isArrival) {
    visiting.abort();
    const { signal } = visiting = new AbortController();
    const place = new URLSearchParams(location.hash.slice(1));
    const route = routes.find(({ key }) => key === [...place.keys()][0]) ?? routes[0];
    for (const [key, link] of links) link.ariaCurrent = key === (route.under ?? route.key) ? 'page' : null;

    main.ariaBusy = 'true';
    const content = await Promise.resolve(route.page({ site, place, signal })).catch((error) =>
      [make('h1', {}, 'This page could not be shown'), errorBox(error, button('Try again', () => show(true)))]);
    if (signal.aborted) return;
    main.ariaBusy = null;
    main.className = `${route.key}-page`;

    // While its slots load, a page that is drawn anew keeps its height, and so its place.
    main.style.minHeight = isArrival || scrollY === 0 ? '' : `${scrollY + innerHeight - main.offsetTop}px`;
    fill(main, content);
    const heading = part('h1');
    document.title = `${heading.textContent} – ${site.title}`;
    heading.tabIndex = -1;
    if (isArrival || document.activeElement === document.body) heading.focus({ preventScroll: true });
    if (isArrival) scrollTo(0, 0);
  }

  fill(part('nav'), [...links.values()]);
  addEventListener('hashchange', () => show(true));
  show(true);
  return () => show(false);
}
