// Traqula's parser of SPARQL 1.2, with a few rules of our own. It is slow to load and build, so that waits until it is wanted.
import { createRequire } from 'node:module';
import type { ParserRule } from '@traqula/core';
import type { SparqlQuery } from '@traqula/rules-sparql-1-1';
import type { SparqlContext } from '@traqula/rules-sparql-1-2';
import { messageOf, type GraspError } from '../../errors.ts';
import { QUERY_LIMITS } from '../limits.ts';
import { queryError } from '../query-error.ts';
import { tooDeep } from '../scanner.ts';
import type { IriNode, PathNode } from './syntax.ts';

const require = createRequire(import.meta.url);

type Rules11 = typeof import('@traqula/rules-sparql-1-1');
type Rule<Result> = ParserRule<SparqlContext, string, Result>;

export const FORM = 'Write SELECT (COUNT(*) AS ?n) WHERE { ?x :label+ ?y }.';
const REPEATS: Record<string, [number, number]> = { '?': [0, 1], '*': [0, Infinity], '+': [1, Infinity] };

/** A fault at a place in the text, which the parser does not hold. */
class Misread extends Error {
  readonly offset: number;
  readonly suggestion: string;

  /** With no problem given, it is that what stands there may not. */
  constructor(offset: number, problem = '', suggestion = FORM) {
    super(problem);
    this.offset = offset;
    this.suggestion = suggestion;
  }
}

/** Also takes `{m,n}`, from the drafts of SPARQL 1.1. */
function pathElt({ gram, lex: { symbols, terminals } }: Rules11): Rule<PathNode> {
  return {
    name: 'pathElt',
    impl: (dsl) => (context) => {
      const item = dsl.SUBRULE(gram.pathPrimary as unknown as Rule<PathNode>);
      const counted = (): [number, number] => {
        const open = dsl.CONSUME(symbols.LCurly);
        const low = dsl.OPTION1(() => dsl.CONSUME1(terminals.integer).image);
        const comma = dsl.OPTION2(() => dsl.CONSUME(symbols.comma));
        const high = dsl.OPTION3(() => dsl.CONSUME2(terminals.integer).image);
        dsl.CONSUME(symbols.RCurly);
        return dsl.ACTION(() => {
          const [min, max] = [Number(low ?? 0), Number(comma ? (high ?? Infinity) : low)];
          if (min <= max && (comma ? (low ?? high) : !high)) return [min, max];
          throw new Misread(open.startOffset, 'This is no range', 'Write {2}, {2,5}, {2,} or {,5}.');
        });
      };
      const range = dsl.OPTION(() =>
        dsl.OR([
          { ALT: () => REPEATS[dsl.SUBRULE(gram.pathMod as unknown as Rule<{ image: string }>).image] },
          { ALT: counted },
        ]),
      );
      return dsl.ACTION(() => {
        if (!range) return item;
        const loc = context.astFactory.sourceLocation(item);
        return { type: 'path', subType: 'repeat', items: [item], min: range[0], max: range[1], loc };
      });
    },
  };
}

/** Also takes `!()`, which the standard has. The members come as one flat list. */
function pathNegatedPropertySet({ gram, lex: { symbols, terminals } }: Rules11): Rule<PathNode> {
  const member = gram.pathOneInPropertySet as unknown as Rule<PathNode>;
  return {
    name: 'pathNegatedPropertySet',
    impl: (dsl) => (context) => {
      const mark = dsl.CONSUME(symbols.exclamation);
      const items: PathNode[] = [];
      dsl.OR<unknown>([
        { ALT: () => items.push(dsl.SUBRULE1(member)) },
        { ALT: () => dsl.CONSUME(terminals.nil) },
        {
          ALT() {
            dsl.CONSUME(symbols.LParen);
            dsl.AT_LEAST_ONE_SEP({ SEP: symbols.pipe, DEF: () => void items.push(dsl.SUBRULE2(member)) });
            dsl.CONSUME(symbols.RParen);
          },
        },
      ]);
      return dsl.ACTION(() => ({
        type: 'path',
        subType: '!',
        items,
        loc: context.astFactory.sourceLocation(mark),
      }));
    },
  };
}

/** Traqula's own cuts a local name at its first colon, and leaves its backslashes in. */
function prefixedName({ lex: { terminals } }: Rules11): Rule<IriNode> {
  return {
    name: 'prefixedName',
    impl: (dsl) => (context) => {
      const token = dsl.OR([
        { ALT: () => dsl.CONSUME(terminals.pNameLn) },
        { ALT: () => dsl.CONSUME(terminals.pNameNs) },
      ]);
      return dsl.ACTION(() => {
        const colon = token.image.indexOf(':');
        const local = token.image.slice(colon + 1).replaceAll('\\', '');
        const { astFactory } = context;
        return astFactory.termNamed(astFactory.sourceLocation(token), local, token.image.slice(0, colon));
      });
    },
  };
}

/** The one rule whose own check we need: that each row of VALUES has a value for each variable. */
function inlineDataFull({ gram }: Rules11): Rule<unknown> {
  const rule = gram.inlineDataFull as unknown as Rule<unknown>;
  return {
    name: rule.name,
    impl(dsl) {
      const readRows = rule.impl(dsl);
      return (context) => readRows({ ...context, skipValidation: false });
    },
  };
}

function buildParser(): (text: string) => SparqlQuery {
  const { ParserBuilder } = require('@traqula/core') as typeof import('@traqula/core');
  const { sparql12ParserBuilder } =
    require('@traqula/parser-sparql-1-2') as typeof import('@traqula/parser-sparql-1-2');
  const rules11 = require('@traqula/rules-sparql-1-1') as Rules11;
  const rules12 = require('@traqula/rules-sparql-1-2') as typeof import('@traqula/rules-sparql-1-2');
  const builder = ParserBuilder.create(sparql12ParserBuilder);
  for (const rule of [pathElt, pathNegatedPropertySet, prefixedName, inlineDataFull])
    builder.patchRule(rule(rules11) as never);
  const parser = builder.build({
    tokenVocabulary: rules12.lex.sparql12LexerBuilder.tokenVocabulary,
    lexerConfig: { positionTracking: 'full' },
    errorHandler([{ token }]) {
      throw new Misread(token.image ? token.startOffset : Infinity);
    },
  });
  // Its own checks know no places, and need the prefixes, which may be the graph's.
  const context = (): SparqlContext =>
    rules12.completeParseContext({
      astFactory: new rules12.AstFactory(),
      skipValidation: true,
      parseMode: new Set(['canParseVars', 'canCreateBlankNodes', 'canParseAggregate']),
    });
  return (text) => parser.queryOrUpdate(text, context()) as SparqlQuery;
}

/** Texts, IRIs, comments and escapes, in which a bracket is not one; then a run of `!`, and the brackets. */
const NESTING =
  /"""(?:\\[^]|[^\\])*?"""|'''(?:\\[^]|[^\\])*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|<[^\s<>"{}|]*>|#.*|\\.|(!\s*){33}|[([{)\]}]/g;

function checkDepth(text: string): void {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(NESTING)) {
    if (token.length === 1 && token !== '#') depth += '([{'.includes(token) ? 1 : -1;
    if (depth > QUERY_LIMITS.depth || token[0] === '!') throw tooDeep(text, index);
  }
}

/** What other engines take and the standard does not, with the standard's way to ask the same. */
const DIALECTS: [RegExp, string, string][] = [
  [/\b(AS|INCLUDE)\s*%\w/i, 'A named subquery', 'Write the subquery in the place of its INCLUDE.'],
  [/\bSELECT\s+(DISTINCT\s+)?(\?\w+\s+)*(COUNT|SUM|AVG|MIN|MAX)\s*\(/i, 'An aggregate with no name', FORM],
];

function syntaxError(text: string, error: unknown): GraspError {
  for (const [form, what, suggestion] of DIALECTS) {
    const offset = text.search(form);
    if (offset >= 0)
      return queryError('QUERY_SYNTAX', text, offset, `${what} is not standard SPARQL`, suggestion);
  }
  const message = messageOf(error);
  const at = (offset: number, problem: string, suggestion = FORM): GraspError =>
    queryError('QUERY_SYNTAX', text, Math.max(0, offset), problem, suggestion);
  if (error instanceof Misread && message) return at(error.offset, message, error.suggestion);
  if (message.includes('dataBlockValues')) {
    const problem = 'Each row of VALUES needs one value for each variable';
    return at(text.search(/\bVALUES\s*\(/i), problem, 'Write UNDEF for a value that is left open.');
  }
  // The lexer gives its place in words alone, and Traqula's rules give none.
  let offset = error instanceof Misread ? error.offset : Number(/at offset: (\d+)/.exec(message)?.[1]);
  if (Number.isNaN(offset)) return at(0, message.replace(/\.$/, ''));
  if (offset >= text.length) return at(text.length, 'The SPARQL query ends too soon');
  // The start of a word may have been taken for a keyword, as `a` is in `authors`.
  while (/^\w\w$/.test(text.slice(offset - 1, offset + 1))) offset--;
  return at(
    offset,
    `SPARQL does not allow "${/^(?:[?$:<]?[\w:-]{1,40}|[^])/u.exec(text.slice(offset))?.[0]}" here`,
  );
}

let built: ReturnType<typeof buildParser> | undefined;

/** Builds the parser, unless that has been done. */
export function readyParser(): ReturnType<typeof buildParser> {
  return (built ??= buildParser());
}

export function readSyntax(text: string): SparqlQuery {
  checkDepth(text);
  const parse = readyParser();
  try {
    return parse(text);
  } catch (error) {
    throw syntaxError(text, error);
  }
}
