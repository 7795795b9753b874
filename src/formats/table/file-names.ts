import { splitName } from '../inputs.ts';
import { columnWith, type Layout } from './layout.ts';

const PART_NUMBERS = /(_\d+)+$/;

/**
 * Completes layouts from file names, as LDBC lays out a graph: `person_knows_person_0_0.csv` has the label
 * between the id spaces of its header, and `person_0_0.csv` has the vertices of the id space `Person`.
 */
export function applyFileNames(tables: { name: string; layout: Layout }[]): void {
  const spaces = new Map<string, string>();
  for (const { layout } of tables) {
    for (const { space } of layout.columns) if (space) spaces.set(space.toLowerCase(), space);
  }
  for (const { name, layout } of tables) {
    const { stem: numbered } = splitName(name);
    const stem = numbered.replace(PART_NUMBERS, '');
    const [source, target, key] = (['source', 'target', 'key'] as const).map((role) =>
      columnWith(layout, role),
    );
    if (source?.space && target?.space) {
      const [before, after] = [`${source.space}_`, `_${target.space}`].map((part) => part.toLowerCase());
      const lower = stem.toLowerCase();
      if (lower.startsWith(before) && lower.endsWith(after))
        layout.label = stem.slice(before.length, -after.length);
    }
    if (!key || source) continue;
    if (!key.space && key.header.toLowerCase() === 'id' && spaces.size > 0) {
      const unmentioned = /^[a-z]+_\d+_\d+$/i.test(numbered)
        ? stem[0].toUpperCase() + stem.slice(1)
        : undefined;
      key.space = spaces.get(stem.toLowerCase()) ?? unmentioned;
      if (key.space) key.property = key.header;
      const type = key.space && columnWith(layout, 'type');
      if (type) Object.assign(type, { role: 'property', property: type.header });
    }
    layout.type = key.space;
  }
}
