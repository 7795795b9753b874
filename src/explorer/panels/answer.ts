import { el, fill, type Child } from '../elements.ts';
import type { AnswerFragment } from '../generated/graphql.ts';
import { placeOnAxis } from '../layout/interval.ts';
import { brief, counted, duration, percent, whole } from '../text/numbers.ts';
import { bars, disclosure } from './parts.ts';

const MOST_GROUPS = 12;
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

function groupBars(groups: NonNullable<AnswerFragment['groups']>): Child {
  const rows = groups.map(({ key, count, exact }) => ({
    name: key ?? '(none)',
    value: count,
    text: `${exact ? '' : '≈ '}${whole(count)}`,
  }));
  if (rows.length <= MOST_GROUPS) return bars(rows);
  const all = bars(rows);
  const rest = el('ul', { className: all.className }, [...all.children].slice(MOST_GROUPS));
  return [all, disclosure(counted(rows.length - MOST_GROUPS, 'smaller group'), rest)];
}

/** Shows an answer, and then each refinement of it on the first one's axis, so that the interval is seen to narrow. */
export function showAnswer(
  parent: HTMLElement,
  first: AnswerFragment,
  paper: number | undefined,
  actions: Child,
): (refined: AnswerFragment) => void {
  const [figure, caption, extras] = [el('div', { role: 'status' }), el('div'), el('div')];
  const track = el('div', { className: 'interval', hidden: first.exact }, el('i'), el('b'));
  const steps = el('ol');
  const { translation } = first.explanation;
  const explanation = disclosure('How it was counted', steps);
  explanation.open = !first.groups;
  fill(
    parent,
    [figure, track, caption, el('div', { className: 'actions' }, actions), extras, explanation],
    translation && disclosure('The paper’s queries on the summary', el('pre', {}, translation.join('\n\n'))),
  );

  const update = (answer: AnswerFragment): void => {
    const { count, exact, lower, upper, method, groups } = answer;
    fill(
      figure,
      el('output', { id: 'count' }, exact ? '' : '≈ ', whole(count)),
      el('span', { className: exact ? 'badge exact' : 'badge' }, exact ? 'exact' : 'estimate'),
    );
    for (const [name, value] of Object.entries({ lower, upper, count }))
      track.style.setProperty(`--${name}`, `${100 * placeOnAxis(value, first)}%`);
    fill(
      caption,
      !exact && el('p', { id: 'bounds' }, intervalText(answer)),
      el('p', { className: 'hint' }, `${method}: ${SOURCES[method]}, in ${duration(answer.elapsedMs)}`),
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
      groups && groupBars(groups),
    );
    fill(
      steps,
      answer.explanation.steps.map((step) => el('li', {}, step)),
    );
  };
  update(first);
  return update;
}
