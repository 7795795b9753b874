import { el, type Child } from '../elements.ts';
import type { ReportFragment } from '../generated/graphql.ts';
import { counted, vertices } from '../text/numbers.ts';

export function reportView({ files, vertexCount, edgeCount, skippedRows, warnings }: ReportFragment): Child {
  const items = files.map((file) => {
    const how = [file.format, file.encoding, file.gzipped && 'gzipped'].filter(Boolean).join(', ');
    const columns = file.columns.map(({ name, role, kind }) =>
      el('span', { className: 'chip' }, name, ' ', el('small', {}, `as ${kind ?? role}`)),
    );
    return el(
      'li',
      {},
      el('b', {}, file.name),
      el('small', {}, ` ${how}; ${vertices(file.vertices)}, ${counted(file.edges, 'edge')}`),
      el('div', { className: 'chips' }, columns),
    );
  });
  const skipped = skippedRows > 0 ? [`Skipped ${counted(skippedRows, 'bad row')}.`] : [];
  return [
    el('p', {}, `Read ${vertices(vertexCount)} and ${counted(edgeCount, 'edge')}.`),
    [...skipped, ...warnings].map((text) => el('p', { className: 'warning' }, text)),
    el('ul', { className: 'files' }, items),
  ];
}
