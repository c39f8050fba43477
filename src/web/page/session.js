// Who is logged in. The database decides what they may do; the page only hides what it would refuse.
import { fill, make } from '../../core/report/page/dom.js';
import { button, remark } from '../../core/report/page/parts.js';
import { post, read, serverEvents } from './api.js';
import { announce, labelled, openForm } from './dialogs.js';

export const session = {
  user: /** @type {?string} */ (null),
  mayAdd: false,

  /** Draws the current page anew, after a change of login or of the catalog. */
  refresh: async () => {},
};

export const loginArea = make('div', { className: 'controls login' });

/** @type {(user: ?string, mayAdd: boolean) => void} */
function setUser(user, mayAdd) {
  Object.assign(session, { user, mayAdd });
  fill(loginArea, user === null ? button('Log in', () => logIn())
    : [make('span', { className: 'muted' }, user), button('Log out', logOut)]);
}

/** @type {(reply: import('./api.js').Reply) => Promise<void>} */
async function adoptSession({ result: { user } }) {
  setUser(user, user !== null && (await read('may_add', {})).result);
}

/** Asks the server, and starts as a visitor if that fails. */
export async function loadSession() {
  serverEvents.addEventListener('expired', () => setUser(null, false));
  await read('session', {}).then(adoptSession).catch(() => setUser(null, false));
}

/** @param {() => void} [next] what the login was needed for */
export function logIn(next) {
  const user = make('input', { required: true, autocomplete: 'username', autocapitalize: 'none', spellcheck: false });
  const password = make('input', { type: 'password', required: true, autocomplete: 'current-password' });
  openForm({ title: 'Log in', verb: 'Log in' },
    [remark('Use your PostgreSQL role and its password.'), labelled('User', user), labelled('Password', password)],
    async (signal) => {
      await adoptSession(await post('login', { user: user.value, password: password.value }, signal));
      session.refresh();
      if (next) setTimeout(next);
    });
}

async function logOut() {
  try {
    await post('logout', {});
    setUser(null, false);
    session.refresh();
  } catch (error) {
    announce('You are still logged in.', [/** @type {Error} */ (error)]);
  }
}
