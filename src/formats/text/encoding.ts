const MARKS: [encoding: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

/** The encoding that a byte-order mark shows, or that the zero bytes of unmarked UTF-16 do. */
export function markedEncoding(start: Buffer): string | undefined {
  const marked = MARKS.find(([, bytes]) => bytes.every((byte, i) => start[i] === byte));
  if (marked) return marked[0];
  const sample = start.subarray(0, 512);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 4 || Math.min(...zeros) > sample.length / 32) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The code page in an XML declaration. A claim of UTF says nothing that the bytes do not. */
export function declaredEncoding(start: Buffer): string | undefined {
  const name = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(start.toString('latin1', 0, 200))?.[1];
  return name && !/^utf/i.test(name) ? name.toLowerCase() : undefined;
}

/** What other scripts and code pages turn into when they are read as Windows-1252. */
const NOT_WESTERN = [
  /\ufffd/,
  /[^\0-\x7f\xa0]{4}/,
  /(?<![a-z])(?<![^\0-\x7f])[À-ÿ][^\0-\x7f\xa0]+(?![a-z])(?![^\0-\x7f])/i,
  /[a-zÀ-ÿ][ƒ†‡ˆ‰˜¢-¦¨ª¬¯±-³¶¸¹¼-¿][a-zÀ-ÿ]/i,
  /[ÂÃ][\xa1-\xbf]|â€/,
];

/** Where text that was read as Windows-1252 stops looking like a Western language, or -1. */
export function findNotWestern(text: string): number {
  const places = NOT_WESTERN.map((pattern) => text.search(pattern)).filter((place) => place >= 0);
  return places.length > 0 ? Math.min(...places) : -1;
}
