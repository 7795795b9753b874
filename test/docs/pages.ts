// Finds the examples in the README and the manual.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/process.ts';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export interface Example {
  language: string;
  code: string;
  line: number;
  /** The `text` or `json` block right after it, which is what it prints. */
  shown?: { language: string; code: string };
}

/** A block with no language, such as a grammar, is no example. */
export function examplesOf(page: string) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const examples: Example[] = [];
  let end = 0;
  for (const { 0: block, 2: language, 3: code, index } of text.matchAll(/^( *)```(\w*)\n([^]*?)^\1```$/gm)) {
    const isOutput = ['text', 'json'].includes(language) && end > 0 && text.slice(end, index).trim() === '';
    const isExample = !isOutput && !['', 'text'].includes(language);
    if (isOutput) examples.at(-1)!.shown = { language, code };
    if (isExample) examples.push({ language, code, line: text.slice(0, index).split('\n').length });
    end = isExample ? index + block.length : 0;
  }
  return examples;
}

/** The shell itself says where each command ends. */
export function commandsOf(script: string) {
  const commands: string[] = [];
  let pending = '';
  for (const line of script.trimEnd().split('\n')) {
    pending += `${line}\n`;
    if (line.endsWith('\\') || spawnSync('bash', ['-n', '-c', pending]).stderr.length > 0) continue;
    if (!/^\s*(#|$)/.test(pending)) commands.push(pending.trim());
    pending = '';
  }
  if (pending) throw new Error(`This command does not end:\n${pending}`);
  return commands;
}
