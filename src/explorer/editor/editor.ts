import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  currentCompletions,
  setSelectedCompletion,
  selectedCompletionIndex,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, insertNewlineKeepIndent } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, placeholder, tooltips } from '@codemirror/view';
import { completionsAt, type Vocabulary } from '../text/completion.ts';
import { brief } from '../text/numbers.ts';
import { highlighting } from './highlighting.ts';

/** Tab takes the first completion if none is chosen. With none on offer it moves the focus, as anywhere. */
function acceptFirst(view: EditorView): boolean {
  if (currentCompletions(view.state).length === 0) return false;
  if (selectedCompletionIndex(view.state) === null) view.dispatch({ effects: setSelectedCompletion(0) });
  return acceptCompletion(view);
}

/** The query editor: it highlights, completes names, and underlines an error. */
export class Editor {
  vocabulary: Vocabulary | null = null;
  readonly #view: EditorView;

  constructor(parent: HTMLElement, onSubmit: () => void) {
    const submit = (view: EditorView): boolean => (closeCompletion(view), onSubmit(), true);
    this.#view = new EditorView({
      parent,
      extensions: [
        highlighting,
        history(),
        bracketMatching(),
        closeBrackets(),
        tooltips({ parent: document.body }),
        autocompletion({
          override: [(context) => this.#complete(context)],
          selectOnOpen: false,
          icons: false,
          interactionDelay: 0,
        }),
        keymap.of([
          { key: 'Enter', run: submit, shift: insertNewlineKeepIndent },
          { key: 'Mod-Enter', run: submit },
          { key: 'Tab', run: acceptFirst },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        placeholder('Paste Cypher, SPARQL, GQL, SQL/PGQ, PGQL or a path, or click through the schema'),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({
          id: 'query',
          'aria-label': 'Query',
          'aria-describedby': 'query-problem',
        }),
        EditorView.updateListener.of(
          ({ docChanged }) => docChanged && queueMicrotask(() => this.markError(null)),
        ),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(insert: string) {
    if (insert !== this.text)
      this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  /** Underlines the word at an offset, or the last character if the query ends there. */
  markError(error: { offset: number; message: string } | null): void {
    const { text } = this;
    const from = Math.max(0, Math.min(error?.offset ?? 0, text.trimEnd().length - 1));
    const [word = ''] = /^(?:[?$:]?[\p{L}\p{N}_]+|[^])/u.exec(text.slice(from)) ?? [];
    const marks = error
      ? [{ from, to: from + word.length, severity: 'error' as const, message: error.message }]
      : [];
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
    this.#view.dom.parentElement?.classList.toggle('invalid', error !== null);
  }

  async #complete({ state, pos, explicit }: CompletionContext): Promise<CompletionResult | null> {
    if (!this.vocabulary) return null;
    const text = state.doc.toString();
    const { start, completions } = await completionsAt(text, pos, this.vocabulary);
    // Before a letter is typed, names come unasked, but keywords do not.
    const isNames = ['label', 'type', 'property'].includes(completions[0]?.kind);
    if (start === pos && !explicit && !(isNames && /[:|/^. ]$/.test(text.slice(0, pos)))) return null;
    const options = completions.map(({ text: label, kind, count }, rank) => ({
      label,
      detail: count === undefined ? kind : `${kind}, ${brief(count)}`,
      boost: Math.max(-99, -rank),
    }));
    return { from: start, options };
  }
}
