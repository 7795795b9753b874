import { el, fill, type Child } from '../elements.ts';
import type { AnswerFragment } from '../generated/graphql.ts';
import { isLogarithmic, placeOnAxis } from '../layout/interval.ts';
import { brief, duration, percent, whole } from '../text/numbers.ts';
import { disclosure } from './parts.ts';

const MOST_TRACKS = 6;
const LANGUAGES = {
  PATH: 'a path',
  PGQL: 'PGQL',
  SPARQL: 'SPARQL',
  CYPHER: 'Cypher',
  GQL: 'GQL',
  SQL_PGQ: 'SQL/PGQ',
};
const SOURCES: Partial<Record<AnswerFragment['method'], string>> = {
  SUMMARY: 'from the summary alone',
  SAMPLE: 'from a sample of the graph',
  EXACT: 'counted on the graph',
};

function intervalText({ lower, upper, confidence }: AnswerFragment): string {
  const range = `between ${whole(lower)} and ${whole(upper)}`;
  if (upper === Number.MAX_VALUE) return `At least ${whole(lower)}`;
  return confidence === 1 ? `Certainly ${range}` : `With ${percent(confidence)} confidence, ${range}`;
}

function comparison(paper: number, { count, exact }: AnswerFragment): string {
  const [theirs, ours] = [paper, count].map((one) => Math.max(1, Math.round(one)));
  if (theirs === ours) return 'the same';
  const factor = Math.max(theirs / ours, ours / theirs);
  const gap =
    factor < 2 ? percent(Math.abs(theirs / ours - 1)) : `${factor < 10 ? factor.toFixed(1) : brief(factor)}×`;
  if (exact) return `${gap} too ${theirs < ours ? 'low' : 'high'}`;
  return `${gap} ${theirs < ours ? 'lower' : 'higher'}`;
}

/** Lays out an answer. Returns what shows it, and then each refinement of it under the one before, so that the interval is seen to narrow. */
export function showAnswer(
  parent: HTMLElement,
  first: AnswerFragment,
  paper: number | undefined,
  actions: Child,
  details: Child,
): (refined: AnswerFragment) => void {
  const [figure, caption, extras] = [el('div', { role: 'status' }), el('div'), el('div')];
  const tracks = el('div', { id: 'intervals', hidden: first.exact });
  const history: AnswerFragment[] = [];
  const steps = el('ol');
  const { translation } = first.explanation;
  const explanation = disclosure('How it was counted', steps);
  fill(
    parent,
    [figure, tracks, caption, el('div', { className: 'actions' }, actions), extras, details, explanation],
    translation && disclosure('The paper’s queries on the summary', el('pre', {}, translation.join('\n\n'))),
  );

  return (answer) => {
    const { count, exact, lower, upper, method } = answer;
    fill(
      figure,
      el('output', { id: 'count' }, exact ? '' : '≈ ', whole(count)),
      el('span', { className: exact ? 'badge exact' : 'badge' }, exact ? 'exact' : 'estimate'),
    );
    if (history.at(-1)?.lower !== lower || history.at(-1)?.upper !== upper) history.push(answer);
    if (history.length > MOST_TRACKS) history.shift();
    // The axis is that of the oldest interval on show, so it closes in as they go.
    const [widest] = history;
    const trackOf = (one: AnswerFragment): HTMLElement => {
      const style = (['lower', 'upper', 'count'] as const)
        .map((name) => `--${name}: ${100 * placeOnAxis(one[name], widest)}%`)
        .join(';');
      return el('div', { className: 'interval', style }, el('i'), el('b'));
    };
    const ends = [widest.lower, widest.upper].map((end) =>
      el('small', {}, end === Number.MAX_VALUE ? '∞' : brief(end)),
    );
    fill(
      tracks,
      history.map(trackOf),
      el('footer', {}, ends[0], isLogarithmic(widest) && el('small', {}, 'log scale'), ends[1]),
    );
    fill(
      caption,
      !exact && el('p', { id: 'bounds' }, intervalText(answer)),
      el(
        'p',
        { className: 'hint' },
        `Read as ${LANGUAGES[answer.language]}; ${SOURCES[method]}, in ${duration(answer.elapsedMs)}`,
      ),
      paper !== undefined &&
        el(
          'p',
          { id: 'paper' },
          'The paper’s estimate:  ',
          el('b', {}, whole(paper)),
          ` (${comparison(paper, answer)})`,
        ),
    );
    fill(
      extras,
      answer.warnings.map((text) => el('p', { className: 'warning' }, text)),
    );
    fill(
      steps,
      answer.explanation.steps.map((step) => el('li', {}, step)),
    );
  };
}
