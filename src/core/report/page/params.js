// Params as people type them: "n=8 A.start=0,2,3", as the command takes them, or a JSON object.
import { fieldsOf } from './words.js';

const PARAMS_HINT = 'Write them as in n=8 iterations=3, or as a JSON object.';

/** A number, a list, true, false, null or {}; or else a word. @type {(text: string) => unknown} */
function readValue(text) {
  if (text.includes(',')) return text.split(',').filter(Boolean).map(readValue);
  return /^(-?(0|[1-9]\d{0,14})|true|false|null|\{\})$/.test(text) ? JSON.parse(text) : text;
}

/** Throws an error with a hint if the text is neither form. @type {(text: string) => object} */
export function readParams(text) {
  /** @type {(message: string) => Error} */
  const fault = (message) => Object.assign(new Error(message), { hint: PARAMS_HINT });
  if (text.trimStart().startsWith('{')) {
    try {
      return JSON.parse(text);
    } catch {
      throw fault('the sizes are not valid JSON');
    }
  }

  const params = Object.create(null);
  const tidy = text.replace(/\s*=\s*/g, '=').replace(/[,;]\s*(?=[^\s,;=]+=)/g, ' ').replace(/\s*,\s*/g, ',');
  for (const word of tidy.split(/\s+/).filter(Boolean)) {
    const [, path, value] = /^([^=]+)=([^=]+)$/.exec(word) ?? [];
    if (!path) throw fault(`"${word}" among the sizes is not NAME=VALUE`);
    const names = path.split('.');
    let holder = params;
    for (const name of names.slice(0, -1)) {
      if (typeof holder[name] !== 'object' || !holder[name]) holder[name] = Object.create(null);
      holder = holder[name];
    }
    holder[names[names.length - 1]] = readValue(value);
  }
  return params;
}

/** Text that readParams takes back. @type {(params: object) => string} */
export function writeParams(params) {
  const fields = fieldsOf(params);
  return fields.every(([, value]) => typeof value === 'number')
    ? fields.map(([path, value]) => `${path}=${value}`).join(' ') : JSON.stringify(params);
}
