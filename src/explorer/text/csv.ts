/** What a spreadsheet would run as a formula, even after spaces. */
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

export function textOf(value: unknown): string {
  if (value === null || value === undefined) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function cellOf(value: unknown): string {
  if (value == null || typeof value === 'number' || typeof value === 'boolean') return textOf(value);
  const text = textOf(value);
  return `"${FORMULA.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;
}

/** With the byte-order mark that Excel needs to read UTF-8. An apostrophe keeps a text from being a formula. */
export function toCsv(rows: unknown[][]): string {
  return `\ufeff${rows.map((row) => `${row.map(cellOf).join(',')}\r\n`).join('')}`;
}
