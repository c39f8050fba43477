// Finds the line of the editor that a place names.

/** @typedef {import('../../core/report/page/site.js').Place} Place */

/** The place at the end of an error's message. @type {(error: unknown) => ?(Place & {column: number})} */
export function placeOfError(error) {
  const found = /(?:at line (\d+), column (\d+)|at ((?:(?! at ).)+):(\d+):(\d+)|in block (\S+))$/
    .exec(/** @type {Error} */ (error).message);
  return found && { file: found[3] ?? null, line: Number(found[1] ?? found[4]), column: Number(found[2] ?? found[5] ?? 1), block: found[6] };
}

/** As the core tells them apart. @type {(source: string) => boolean} */
export const isFlowchart = (source) => /^[{[]/.test(source.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').trimStart());

/**
 * Gives a function from a place to its line, counted from 1, if it has one. A bundle's "#line"
 * markers renumber lines, and a flowchart's block is where its Id stands.
 * @type {(source: string) => (place: Place) => number | undefined}
 */
export function lineFinder(source) {
  const flowchart = isFlowchart(source);
  const [blocks, lines] = [new Map(), new Map()];
  let [currentFile, next] = ['', 1];

  source.split('\n').forEach((text, i) => {
    const marker = !flowchart && /^\s*#\s*(?:line\s+)?(\d+)(?:\s+"((?:\\.|[^"\\])*)")?/.exec(text);
    const key = `${currentFile}:${next++}`;
    if (marker) [currentFile, next] = [marker[2]?.replace(/\\(.)/g, '$1') ?? currentFile, Number(marker[1])];
    else if (!lines.has(key)) lines.set(key, i + 1);
    for (const [, id] of flowchart ? text.matchAll(/"Id"\s*:\s*"?([^\s",}]+)/gi) : []) {
      if (!blocks.has(id)) blocks.set(id, i + 1);
    }
  });
  return ({ file, line, block }) => (block ? blocks.get(block) : lines.get(`${file ?? ''}:${line}`));
}
