import { readFileSync } from 'node:fs';
import { Store, type Term } from 'oxigraph';
import type { Step } from '../queries.ts';
import type { OpenEngine } from './engine.ts';

const DOUBLE = '<http://www.w3.org/2001/XMLSchema#double>';

function path({ labels, backward, repeat }: Step): string {
  return `${backward ? '^' : ''}(${labels.map((label) => `<u:l${label}>`).join('|')})${repeat}`;
}

/** Its build for Node has one thread. As RDF is a set, it holds parallel edges once. */
export const open: OpenEngine = async ({ folder, columns }) => {
  const store = new Store();
  const load = (file: string, triples: (cells: string[]) => string): void => {
    const rows = readFileSync(`${folder}/${file}.csv`, 'utf8').trimEnd().split('\n');
    const text = rows.map((row) => triples(row.split(','))).join('');
    store.load(text, { format: 'nt', no_transaction: true, lenient: true });
  };
  let hasProperties = false;
  return {
    load: async (label) =>
      load(`l${label}`, ([source, target]) => `<u:${source}> <u:l${label}> <u:${target}> .\n`),
    async loadProperties() {
      if (hasProperties) return;
      hasProperties = true;
      load('vertices', ([id, ...values]) =>
        values.map((value, i) => value && `<u:${id}> <u:p${columns[i]}> "${value}"^^${DOUBLE} .\n`).join(''),
      );
    },
    wordings(query) {
      if ('atoms' in query) throw new Error('Oxigraph is given only paths.');
      const { steps, anchor, filter } = query;
      const start = anchor === undefined ? '?v0' : `<u:${anchor}>`;
      const triples = steps.map((step, i) => `${i === 0 ? start : `?v${i}`} ${path(step)} ?v${i + 1} .`);
      const test = filter ? `?v0 <u:p${filter.column}> ?value . FILTER(?value >= ${filter.least})` : '';
      return [`SELECT (COUNT(*) AS ?n) { ${test} ${triples.join(' ')} }`];
    },
    count: async (text) => Number((store.query(text) as Map<string, Term>[])[0].get('n')?.value),
  };
};
