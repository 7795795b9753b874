import { Command, InvalidArgumentError } from 'commander';
import { METHODS, type Answer, type Count, type Method } from '../count/answer.ts';
import type { Parameters } from '../query/binder.ts';
import { plainAnswer } from '../service/plain-answer.ts';
import {
  addReadOptions,
  addSummaryOptions,
  choice,
  dataDirOption,
  wholeNumber,
  type BuildFlags,
} from './options.ts';
import { printWarnings, say, sayJson } from './print.ts';

export interface CountFlags extends BuildFlags {
  method: Method;
  maxError?: number;
  timeLimitMs?: number;
  params?: Parameters;
  graph?: string;
  dataDir: string;
  explain?: boolean;
  json?: boolean;
}

function parseParams(text: string): Parameters {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    value = null;
  }
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Parameters;
  throw new InvalidArgumentError('Give a JSON object, such as {"age": 18}.');
}

function parseShare(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 up: 0.01 is 1%.');
}

function describe({ count, exact, lower, upper, confidence }: Count): string {
  if (exact) return String(count);
  return `about ${count} (${lower} to ${upper}, ${confidence === 1 ? 'guaranteed' : '95% confidence'})`;
}

function print(answer: Answer, steps: string[]): void {
  for (const group of answer.groups ?? []) say(`${group.key ?? '(none)'}\t${describe(group)}`);
  if (!answer.groups) say(describe(answer));
  for (const step of steps) say(step);
}

async function count(query: string, paths: string[], flags: CountFlags): Promise<void> {
  const { countOnce } = await import('./count-once.ts');
  const { answer, elapsedMs, steps } = await countOnce(query, paths, flags);
  printWarnings(answer.warnings);
  if (!flags.json) return print(answer, flags.explain ? steps : []);
  sayJson({ ...plainAnswer(answer, elapsedMs), explanation: { steps } });
}

export const countCommand = new Command('count')
  .description('answer one query, from files or from a stored graph')
  .argument('<query>', 'a path such as knows+/likes, or a PGQL or SPARQL count')
  .argument('[files...]', 'files or folders, or one summary file (default: a stored graph)')
  .addOption(choice('--method <method>', 'how to count', METHODS).default('AUTO'))
  .option(
    '--max-error <share>',
    'the error that will do (default: 0.01 for SAMPLE; AUTO tries for 0)',
    parseShare,
  )
  .option(
    '--time-limit-ms <ms>',
    'the time for counting (default: 10000; no limit for EXACT)',
    wholeNumber(1),
  )
  .option('--params <json>', 'values for $name in the query', parseParams)
  .option('--explain', 'say how the answer was reached')
  .option('--json', 'print the answer as one JSON object')
  .option('--graph <name>', 'with no files, the stored graph (default: the only one)')
  .addOption(dataDirOption())
  .action(count);
addSummaryOptions(addReadOptions(countCommand));
