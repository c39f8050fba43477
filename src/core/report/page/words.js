// Numbers, params and places as people read them.

/** @type {(value: number | null | undefined) => string} */
export const number = (value) => value?.toLocaleString('en').replace('-', '−') ?? '–';

/** With a decimal only while it is small. @type {(value: number) => string} */
export const rounded = (value) => number(Number(value.toFixed(value < 100 ? 1 : 0)));

/** @type {(share: number) => string} */
export const percent = (share) => (share > 0 && share < 0.005 ? '<1%' : `${Math.round(100 * share)}%`);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

/** The database's messages start in lower case and have no full stop. @type {(text: string) => string} */
export const sentence = (text) =>
  text.replace(/^[a-z]+\b(?![_(.])/, (word) => word[0].toUpperCase() + word.slice(1)).replace(/(?<![.!?])$/, '.');

/** Each field with its path, as in ["A.n", 3]. @type {(object: object, prefix?: string) => [string, unknown][]} */
export const fieldsOf = (object, prefix = '') => Object.entries(object).flatMap(([name, value]) =>
  (value && typeof value === 'object' && !Array.isArray(value) && Object.keys(value).length > 0
    ? fieldsOf(value, `${prefix}${name}.`) : [/** @type {[string, unknown]} */ ([prefix + name, value])]));

/** As in "n = 8, A.p = [3 values]". @type {(params: string | object) => string} */
export function describe(params) {
  /** @type {(value: unknown) => string} */
  const shown = (value) => (Array.isArray(value) ? `[${counted(value.length, 'value')}]`
    : typeof value === 'string' ? value : JSON.stringify(value));
  return fieldsOf(typeof params === 'string' ? JSON.parse(params) : params)
    .map(([path, value]) => `${path} = ${shown(value)}`).join(', ') || 'no parameters';
}

/** @type {(place: import('./site.js').Place) => string} */
export function describePlace({ file, line, block }) {
  if (block) return `block ${block}`;
  if (line === null) return file ?? 'unknown place';
  return file ? `${file.replace(/.*\//, '')}:${line}` : `line ${line}`;
}

/** @type {<T>(items: T[], keyOf: (item: T) => ?string) => [?string, T[]][]} */
export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    if (!groups.has(keyOf(item))) groups.set(keyOf(item), []);
    groups.get(keyOf(item)).push(item);
  }
  return [...groups];
}
