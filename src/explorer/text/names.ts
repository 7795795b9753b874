/** An IRI by its last part; any other name as it is. */
export function shortName(name: string): string {
  return /^[a-z][\w+.-]*:\/\/.*[/#]([^/#]+)$/i.exec(name)?.[1] ?? name;
}

/** What the cells with this dominant label are called. */
export function groupName(label: string | null): string {
  return label === null ? 'ungrouped' : shortName(label);
}

/** Cuts a text to about this many ems, or to nothing if too little of it would be left. */
export function fitText(text: string, ems: number): string {
  const letters = [...text];
  let width = 0;
  const over = letters.findIndex((letter) => (width += widthOf(letter)) > ems);
  if (over < 0) return text;
  return over < 5 ? '' : `${letters.slice(0, over - 2).join('')}…`;
}

function widthOf(letter: string): number {
  if (letter >= '\u2e80' || /[mwMW%]/.test(letter)) return 0.95;
  if (/[ijl.,:· ]/.test(letter)) return 0.32;
  return /[A-Z]/.test(letter) ? 0.72 : 0.58;
}

/** A name for the graph in these files that no other graph has. */
export function freeGraphName(fileName: string, taken: string[]): string {
  const stem = fileName.split('.')[0].replace(/[^\p{L}\p{N}_]+/gu, '-');
  const base = stem.replace(/^-|-$/g, '').slice(0, 80) || 'graph';
  let name = base;
  for (let copy = 2; taken.includes(name); copy++) name = `${base}-${copy}`;
  return name;
}
