import { DataFactory, type Literal, type ParserOptions, type Quad, type Term } from 'n3';
import type { PropertyValue } from '../../graph/column.ts';
import { ownCopy } from '../../graph/texts.ts';
import { literalKey, PLAIN, plainName, RDF_TYPE, valueOf } from '../../query/sparql-terms.ts';
import type { FileImport } from '../file-import.ts';
import { parseStandardNumber } from '../values/numbers.ts';

/** A literal that is not spelled as its datatype asks, or that a double would round, stays text. */
function propertyValue(literal: Literal): PropertyValue {
  const text = literal.value;
  const value = valueOf(literal);
  if (typeof value === 'boolean') return /^(true|false|0|1)$/.test(text) ? value : text;
  const isNumber =
    typeof value === 'number' || (text.endsWith('INF') && /#(double|float)$/.test(literal.datatype.value));
  return isNumber ? (parseStandardNumber(text.trim()) ?? text) : value;
}

/** Turns the triples of one RDF file into vertices, edges, types and properties. */
export class Triples {
  /** Under these a parser gives blank nodes the keys that they have in the graph. */
  readonly parserOptions: ParserOptions;
  readonly #file: FileImport;
  readonly #verticesBefore: number;
  /** Triples mostly come grouped by subject. */
  #subject = { key: '', vertex: -1 };

  constructor(file: FileImport, format: string) {
    this.#file = file;
    this.#verticesBefore = file.builder.vertexCount;
    // No label in a file can have `~` or brackets.
    const scope = ++file.graph.rdfFiles > 1 ? `~${file.graph.rdfFiles}` : '';
    let unnamed = 0;
    const blankNode = (label = `[${++unnamed}]`): ReturnType<typeof DataFactory.blankNode> =>
      DataFactory.blankNode(label + scope);
    this.parserOptions = {
      format,
      baseIRI: PLAIN,
      blankNodePrefix: '_:',
      factory: { ...DataFactory, blankNode },
    };
  }

  add({ subject, predicate, object, graph }: Quad): void {
    const file = this.#file;
    if ([subject, object].some(({ termType }) => (termType as string) === 'Quad')) {
      return file.badRow('a triple inside a triple (RDF 1.2) cannot be stored.');
    }
    if (graph.termType !== 'DefaultGraph') {
      file.warnOnce('graph names', () => 'the names of graphs were left out, and all graphs read as one.');
    }
    const key = keyOf(subject);
    if (key !== this.#subject.key) this.#subject = { key, vertex: file.builder.vertex(key) };
    const source = this.#subject.vertex;
    const label = keyOf(predicate);
    if (object.termType === 'Literal' && file.options.literals !== 'vertices') {
      return file.addValue('vertex', source, label, propertyValue(object));
    }
    const known = file.builder.vertexCount;
    const target = file.builder.vertex(keyOf(object));
    if (object.termType === 'Literal' && target >= known)
      file.addValue('vertex', target, 'value', propertyValue(object));
    if (label === RDF_TYPE && object.termType !== 'Literal') file.addType(source, keyOf(object));
    file.builder.addDistinctEdge(source, target, label);
    if (file.options.undirected) file.builder.addDistinctEdge(target, source, label);
  }

  /** A prefix keeps the first meaning that it was given. */
  addPrefix(prefix: string, namespace: string): void {
    const { prefixes } = this.#file.builder;
    const earlier = prefixes.get(prefix);
    if (earlier === undefined)
      prefixes.set(this.#file.keptName('prefixes', prefix), ownCopy(plainName(namespace)));
    else if (earlier !== plainName(namespace)) {
      this.#file.warnOnce(
        'prefix',
        () => `the prefix ${prefix}: has several meanings. In queries it means <${earlier}>.`,
      );
    }
  }

  finish(): void {
    this.#file.report.vertices = this.#file.builder.vertexCount - this.#verticesBefore;
  }
}

/** An IRI with no base to resolve against stays relative, as it does in a query. */
function keyOf(term: Term): string {
  if (term.termType === 'Literal') return literalKey(term);
  return term.termType === 'BlankNode' ? `_:${term.value}` : plainName(term.value) || '<>';
}
