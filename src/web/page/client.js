// Starts the client: the catalog's pages, answered by the server, with the workbench before them.
import { make, part } from '../../core/report/page/dom.js';
import { CATALOG_ROUTES, startSite } from '../../core/report/page/router.js';
import { read, serverEvents } from './api.js';
import { messageArea } from './dialogs.js';
import { catalogActions } from './editing.js';
import { jobPage, jobsPage } from './jobs.js';
import { loadSession, loginArea, session } from './session.js';
import { workbenchPage } from './workbench.js';

const awayBanner = make('p', { className: 'away waiting', role: 'status', hidden: true },
  'The database is away or busy. Trying again…');

serverEvents.addEventListener('away', (event) => { awayBanner.hidden = /** @type {CustomEvent} */ (event).detail === 0; });
part('header').append(loginArea);
document.body.append(awayBanner, messageArea);

await loadSession();
session.refresh = startSite({
  title: 'qdet',
  isLive: true,
  ask: async (name, question, signal) => (await read(name, question, signal)).result,
  ...catalogActions,
}, [
  { key: 'workbench', page: workbenchPage, title: 'Workbench' },
  ...CATALOG_ROUTES,
  { key: 'jobs', page: jobsPage, title: 'Jobs' },
  { key: 'job', page: jobPage, under: 'jobs' },
]);
