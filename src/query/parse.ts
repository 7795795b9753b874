import { QUERY_LIMITS } from './limits.ts';
import type { Names } from './names.ts';
import { parsePath } from './parse-path.ts';
import { parsePgql } from './parse-pgql.ts';
import { parseSparql } from './parse-sparql.ts';
import { partsOf } from './path.ts';
import { queryError } from './query-error.ts';
import { Scanner } from './scanner.ts';
import { checkSteps } from './size.ts';
import type { QuerySyntax } from './syntax.ts';

/** A keyword opens a query only where a label could not: `match/path+` is a bare path. */
function opening(words: string): RegExp {
  return new RegExp(`(?:${words})(?:\\s*\\(|\\s+[^\\s/|+*?{)]|\\s*(?:[*?].*)?\\{\\s*[^\\d,\\s])`, 'isy');
}

const SPARQL = opening('PREFIX|BASE|ASK|CONSTRUCT|DESCRIBE|INSERT|DELETE');
const SELECT = /SELECT(?:\s*\(|\s+[^\s/|+{)]|\s*\*\s*\w)/iy;
const MACRO = opening('PATH');
const CYPHER = opening('MATCH|OPTIONAL|UNWIND|WITH|CALL|RETURN|CREATE|MERGE');
const COMMENTS = /(?<!\S)#.*|\/\*[^]*?\*\//g;

/** Tells the three syntaxes apart, and parses. */
export function parseQuery(text: string, names: Names, parameters: ReadonlySet<string>): QuerySyntax {
  if (text.length > QUERY_LIMITS.length) {
    const problem = `The query is too long: the limit is ${QUERY_LIMITS.length} characters`;
    throw queryError('LIMIT_EXCEEDED', text, QUERY_LIMITS.length, problem, 'Pass long lists in params.');
  }
  const scanner = new Scanner(text);
  const isSelect = scanner.sees(SELECT);
  // Whichever comes first: SPARQL opens its pattern with a brace, PGQL with MATCH.
  const rest = text.slice(scanner.offset).replace(COMMENTS, ' ');
  const isSparql = scanner.sees(SPARQL) || (isSelect && /\{|(?<![?$])\bMATCH\b/i.exec(rest)?.[0] === '{');
  if (scanner.sees(CYPHER)) throw cypherError(scanner);
  let query: QuerySyntax;
  if (isSparql) query = parseSparql(text, names, parameters);
  else query = isSelect || scanner.sees(MACRO) ? parsePgql(text) : parseBare(scanner);
  checkSteps(text, query.parts);
  return query;
}

function parseBare(scanner: Scanner): QuerySyntax {
  if (scanner.done)
    throw scanner.error('The query is empty', 'Write a path, such as knows+ or authors/^replies.');
  if (scanner.sees(/\([^()]*\)\s*<?-/y)) {
    throw scanner.error('A pattern needs its SELECT', `Write SELECT COUNT(*) MATCH ${scanner.text.trim()}`);
  }
  const path = parsePath(scanner);
  if (!scanner.done) {
    const suggestion = 'Join steps with / or |, and put `backticks` around a label with unusual characters.';
    throw scanner.expected('"/", "|" or the end of the query', suggestion);
  }
  return { parts: partsOf(path), cyclic: false, distinct: [], group: null };
}

function cypherError(scanner: Scanner): Error {
  const label = /\[\w*:(\w+)/.exec(scanner.text)?.[1] ?? 'knows';
  return scanner.unsupported(
    'This looks like Cypher, whose paths count differently: it counts every route that repeats no edge, ' +
      'while a closure here counts each connected pair once',
    `Write ${label}+, or SELECT COUNT(*) MATCH (a)-/:${label}+/->(b). A single edge is (a)-[:${label}]->(b).`,
  );
}
