import { byId, el, fill } from '../elements.ts';
import { completionsAt, type Completion, type Vocabulary } from '../text/completion.ts';
import { shortName } from '../text/names.ts';

/** A text box that completes names, and marks the place of an error. */
export class QueryBox {
  vocabulary: Vocabulary = { label: [], type: [], property: [] };
  readonly #input = byId('query', HTMLTextAreaElement);
  /** A copy of the text behind the box. It carries the mark, and gives the box its height. */
  readonly #mirror = byId('query-mirror');
  readonly #list = byId('completions');
  #completions: Completion[] = [];
  #active = -1;

  constructor() {
    this.#input.oninput = () => {
      this.markError(null);
      this.#offer(completionsAt(this.text, this.#input.selectionStart, this.vocabulary));
    };
    this.#input.onblur = this.#input.onclick = () => this.#offer([]);
    this.#input.onkeydown = (event) => {
      if (!event.isComposing && this.#handle(event)) event.preventDefault();
    };
  }

  get text(): string {
    return this.#input.value;
  }

  set text(text: string) {
    this.#input.value = text;
    this.markError(null);
  }

  markError(offset: number | null): void {
    const { text } = this;
    this.#input.ariaInvalid = String(offset !== null);
    if (offset === null) return fill(this.#mirror, text, ' ');
    const [word = ''] = /^([\p{L}\p{N}_]+|.)/u.exec(text.slice(offset)) ?? [];
    fill(
      this.#mirror,
      text.slice(0, offset),
      el('mark', {}, word || ' '),
      text.slice(offset + word.length),
      ' ',
    );
  }

  /** Returns whether the key was used. */
  #handle({ key, shiftKey }: KeyboardEvent): boolean {
    const { length } = this.#completions;
    if (key.startsWith('Arrow') && length === 0) return false;
    if (key === 'ArrowDown') this.#offer(this.#completions, (this.#active + 1) % length);
    else if (key === 'ArrowUp')
      this.#offer(this.#completions, (Math.max(0, this.#active) + length - 1) % length);
    else if (key === 'Tab' && length > 0 && !shiftKey)
      this.#accept(this.#completions[Math.max(0, this.#active)]);
    else if (key === 'Enter' && this.#active >= 0) this.#accept(this.#completions[this.#active]);
    else {
      if (/^(Enter|Escape|Arrow|Home|End)/.test(key)) this.#offer([]);
      if (key !== 'Enter' || shiftKey) return false;
      this.#input.form?.requestSubmit();
    }
    return true;
  }

  #accept({ text, start, end }: Completion): void {
    this.#input.setRangeText(text, start, end, 'end');
    this.markError(null);
    this.#offer([]);
  }

  #offer(completions: Completion[], active = -1): void {
    this.#completions = completions;
    this.#active = active;
    const options = completions.map((completion, index) => {
      const onmousedown = (event: Event): void => {
        event.preventDefault();
        this.#accept(completion);
      };
      const properties = {
        id: `completion-${index}`,
        role: 'option',
        ariaSelected: String(index === active),
      };
      return el(
        'li',
        { ...properties, onmousedown },
        shortName(completion.name),
        el('small', {}, completion.kind),
      );
    });
    fill(this.#list, options);
    this.#input.ariaExpanded = String(options.length > 0);
    this.#input.setAttribute('aria-activedescendant', options[active]?.id ?? '');
  }
}
