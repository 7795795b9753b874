// A summary whose parts run on several workers. Its plan, and what each part finds, are files in the job's folder.
import { readdir } from 'node:fs/promises';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Parts } from '../graph/parts.ts';
import { PLAIN, readContainer, writeContainer } from '../store/container.ts';
import type { Found, Part } from '../summary/parts.ts';

export const PLAN_FILE = 'plan';

/** What one part found, and how long that took. */
export interface Finding {
  found: Found;
  elapsedMs: number;
}

export function findingFile(place: number): string {
  return `${place}.part`;
}

export function writePartsFile(path: string, content: Part[] | Finding): Promise<void> {
  return writeContainer(path, 'parts', content);
}

export function readPlan(staging: string): Promise<Part[]> {
  return readContainer<Part[]>(`${staging}/${PLAN_FILE}`, 'parts', PLAIN);
}

export function readFinding(staging: string, place: number): Promise<Finding> {
  return readContainer<Finding>(`${staging}/${findingFile(place)}`, 'parts', PLAIN);
}

/** A plan's places, by step. Each step has to start a thread and read its labels, so small parts go together. */
function stepsOf(plan: Part[]): number[][] {
  const together: Partial<Record<Part['kind'], string>> = {
    grouping: 'grouping',
    inner: 'grouping',
    closureTriples: 'after cells',
    neighbourhoods: 'after cells',
    components: 'rest',
    edgeProperties: 'rest',
  };
  const steps = new Map<string | number, number[]>();
  plan.forEach(({ kind }, place) => {
    const key = together[kind] ?? place;
    steps.set(key, [...(steps.get(key) ?? []), place]);
  });
  return [...steps.values()];
}

/** The steps that are not done and wait for no other, and the share of all that are done. */
export async function readySteps(staging: string): Promise<{ steps: number[][]; fraction: number }> {
  const plan = await readPlan(staging);
  const names = new Set(await readdir(staging));
  const isDone = (place: number): boolean => names.has(findingFile(place));
  const all = stepsOf(plan);
  const left = all.filter((step) => !step.every(isDone));
  const isReady = (step: number[]): boolean =>
    step.every((place) => plan[place].needs.every((need) => isDone(need) || step.includes(need)));
  return { steps: left.filter(isReady), fraction: 1 - left.length / all.length };
}

/** All that these parts read of their graph. */
export function readBy(parts: Part[], catalog: Catalog): Parts {
  const isCompound = parts.some((part) => 'compound' in part && part.compound !== null);
  const has = (kind: Part['kind']): boolean => isCompound || parts.some((part) => part.kind === kind);
  const labels = parts.flatMap(({ kind, labels: own, ofTerms }) =>
    isCompound || kind === 'grouping' || kind === 'evaluation' || kind === 'walks'
      ? [...(ofTerms ? termsOf(catalog) : catalog).labels.keys()]
      : own,
  );
  return {
    labels: [...new Set(labels)],
    vertexColumns: has('cells') ? [...catalog.vertexProperties.keys()] : [],
    edgeColumns: has('edgeProperties') ? [...catalog.edgeProperties.keys()] : [],
    keys: isCompound,
  };
}
