// Reads the files that a visitor chooses or drops.

/** Far more than the server takes, and little enough for a browser. */
const MAX_FILE_BYTES = 64e6;

/** The Q-system writes UTF-16, with a byte-order mark or without. @type {(bytes: Uint8Array) => string} */
function encodingOf([first, second]) {
  if ((first === 0xFF && second === 0xFE) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xFE && second === 0xFF) || (first === 0 && second > 0) ? 'utf-16be' : 'utf-8';
}

/** The text of the only file. @type {(files?: ?FileList) => Promise<string>} */
export async function readOneFile(files) {
  /** @type {(message: string, hint?: string) => Error} */
  const refusal = (message, hint) => Object.assign(new Error(message), { hint });
  if (files?.length !== 1) throw refusal('give one file', '"qdet bundle" joins the files of a project into one.');

  const [file] = files;
  if (file.size > MAX_FILE_BYTES) throw refusal(`"${file.name}" is too large`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const notText = refusal(`"${file.name}" is not text in UTF-8 or UTF-16`, 'If it is text in a code page, save it as UTF-8.');
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch {
    // The same refusal follows.
  }
  throw notText;
}
