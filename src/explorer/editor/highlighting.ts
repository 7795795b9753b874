// One tokenizer for all the query languages. It colours, and the server parses.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';

const KEYWORD = new RegExp(
  `^(?:${(
    'match optional where with return select from graph_table columns group order by having limit offset skip asc desc ' +
    'as distinct union all and or xor not in is null true false exists case when then else end unwind call any shortest ' +
    'starts ends like between prefix base ask filter bind values minus graph service on use let'
  ).replaceAll(' ', '|')})$`,
  'i',
);

const TOKENS: [RegExp, string][] = [
  [/^(?:\/\/|#|--\s).*|^\/\*.*?(?:\*\/|$)/, 'comment'],
  [/^'(?:\\.|[^'\\])*'?|^"(?:\\.|[^"\\])*"?/, 'string'],
  [/^<(?:[a-z][\w+.-]*:[^\s<>]*|\w[\w\\]*)>|^`[^`]*`?/i, 'typeName'],
  [/^[?$][\p{L}_][\p{L}\p{N}_]*/u, 'variableName'],
  [/^\d+(?:\.\d+)?(?:e[+-]?\d+)?(?![\p{L}_])/iu, 'number'],
  [/^:[\p{L}_][\p{L}\p{N}_]*/u, 'typeName'],
  [/^\.[\p{L}_][\p{L}\p{N}_]*/u, 'propertyName'],
];

const language = StreamLanguage.define<{ isQuery: boolean }>({
  startState: () => ({ isQuery: false }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    for (const [pattern, token] of TOKENS) if (stream.match(pattern)) return token;
    if (!stream.match(/^[\p{L}\p{N}_]+/u)) return (stream.next(), 'punctuation');
    if (KEYWORD.test(stream.current()) && !stream.match(/^[/|+*?:]/, false))
      return ((state.isQuery = true), 'keyword');
    // In a bare path every word is a label.
    if (!state.isQuery) return 'typeName';
    return stream.peek() === '(' ? 'keyword' : 'variableName';
  },
  languageData: { closeBrackets: { brackets: ['(', '[', '{'], before: ')]}:;>-' } },
});

const STYLE = HighlightStyle.define([
  { tag: tags.keyword, class: 'token-keyword' },
  { tag: tags.typeName, class: 'token-name' },
  { tag: tags.propertyName, class: 'token-property' },
  { tag: [tags.string, tags.number], class: 'token-value' },
  { tag: [tags.comment, tags.punctuation], class: 'token-quiet' },
]);

export const highlighting: Extension = [language, syntaxHighlighting(STYLE)];
