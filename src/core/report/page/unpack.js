// Undoes qdet.report_packed(), whose pieces are in PostgreSQL's pglz format. A byte of flags, lowest
// first, tells the next eight items apart: 0 is a byte as it stands, and 1 a copy of earlier output.
//
//     a copy     [high 4 bits of the distance | length - 3] [low 8 bits of the distance]
//     at 18      a third byte adds to the length

/** As in src/pg/packing.c. */
const PIECE_SIZE = 1 << 20;

/** @type {(packed: string) => Uint8Array} */
function unpackPiece(packed) {
  const bytes = new Uint8Array(PIECE_SIZE);
  let [at, count] = [0, 0];
  const next = () => packed.charCodeAt(at++);

  while (at < packed.length) {
    for (let flags = next() | 0x100; flags > 1 && at < packed.length; flags >>= 1) {
      const first = next();
      if (flags & 1) {
        const distance = (first >> 4 << 8) | next();
        const end = count + 3 + (first & 15) + ((first & 15) === 15 ? next() : 0);
        for (; count < end; count++) bytes[count] = bytes[count - distance];
      } else {
        bytes[count++] = first;
      }
    }
  }
  return bytes.subarray(0, count);
}

/** A character may span two pieces. @type {(pieces: string[]) => string} */
export function unpack(pieces) {
  const decoder = new TextDecoder();
  return pieces.map((piece) => decoder.decode(unpackPiece(atob(piece)), { stream: true })).join('');
}
