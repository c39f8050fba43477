// Forms in dialogs, and the messages that follow them.
import { fill, make } from '../../core/report/page/dom.js';
import { aside, button, errorBox, noticeBox, waiting } from '../../core/report/page/parts.js';

/** @typedef {import('../../core/report/page/dom.js').Child} Child */

const MESSAGE_SECONDS = 4;

export const messageArea = make('div', { className: 'messages', role: 'status' });

/** A message with notices stays until it is closed. @type {(text: string, notices?: import('./api.js').Notice[]) => void} */
export function announce(text, notices = []) {
  const message = make('div', { className: 'message' }, make('p', {}, text), notices.map((notice) => noticeBox(notice)),
    notices.length > 0 && button('Close', () => message.remove()));
  fill(messageArea, message);
  if (notices.length === 0) setTimeout(() => message.remove(), 1000 * MESSAGE_SECONDS);
}

/** @type {(label: string, control: HTMLElement, help?: string) => HTMLElement} */
export const labelled = (label, control, help) =>
  make('div', { className: 'field' }, make('label', {}, make('span', {}, label), control), help && aside(help));

/**
 * Shows a form until its action succeeds or it is cancelled, which also cancels the action. After a
 * failure it keeps what was typed.
 * @param {{title: string, verb: string, className?: string, onFailure?: (error: unknown) => void}} form
 * @param {Child} fields
 * @param {(signal: AbortSignal) => Promise<void>} action
 */
export function openForm({ title, verb, className = '', onFailure }, fields, action) {
  const closing = new AbortController();
  const outcome = make('div');
  const submit = make('button', { className: 'primary' }, verb);

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (submit.ariaDisabled) return;
    submit.ariaDisabled = 'true';
    fill(outcome, waiting('Working…'));
    try {
      await action(closing.signal);
      dialog.close();
    } catch (error) {
      fill(outcome, errorBox(error));
      outcome.scrollIntoView({ block: 'nearest' });
      onFailure?.(error);
    }
    submit.ariaDisabled = null;
  }

  const dialog = make('dialog', { className, ariaLabel: title, onclose: () => { closing.abort(); dialog.remove(); } },
    make('form', { onsubmit }, make('h2', {}, title), fields, outcome,
      make('div', { className: 'controls' }, button('Cancel', () => dialog.close()), submit)));
  document.body.append(dialog);
  dialog.showModal();
}
