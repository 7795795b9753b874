// A summary whose parts run on several workers. Its plan, and what each part finds, are files in the job's folder.
import { readdir } from 'node:fs/promises';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Parts } from '../graph/parts.ts';
import { PLAIN, readContainer, writeContainer } from '../store/container.ts';
import { isClosure, type Found, type Part } from '../summary/parts.ts';

export const PLAN_FILE = 'plan';

/** With fewer edges, only closures can take longer than starting a step does. */
const LARGE_EDGES = 500_000;

/** The parts of a summary, and their places by step. Those in no step are left to the one that puts it together. */
export interface SharedPlan {
  parts: Part[];
  steps: number[][];
}

/** What one part found, and how long that took. */
export interface Finding {
  found: Found;
  elapsedMs: number;
}

export function findingFile(place: number): string {
  return `${place}.part`;
}

export function writePartsFile(path: string, content: SharedPlan | Finding): Promise<void> {
  return writeContainer(path, 'parts', content);
}

export function readPlan(staging: string): Promise<SharedPlan> {
  return readContainer<SharedPlan>(`${staging}/${PLAN_FILE}`, 'parts', PLAIN);
}

export function readFinding(staging: string, place: number): Promise<Finding> {
  return readContainer<Finding>(`${staging}/${findingFile(place)}`, 'parts', PLAIN);
}

/** Each step has to start a thread and read its labels, so small parts go together. */
export function sharePlan(parts: Part[], { edgeCount }: Catalog): SharedPlan {
  const together: Partial<Record<Part['kind'], string>> = {
    grouping: 'grouping',
    inner: 'grouping',
    cells: 'cells',
    closureTriples: 'after cells',
    neighbourhoods: 'after cells',
    components: 'rest',
    edgeProperties: 'rest',
  };
  const steps = new Map<string | number, number[]>();
  parts.forEach((part, place) => {
    const { kind } = part;
    if (edgeCount < LARGE_EDGES && !isClosure(part)) return;
    // Adding up a closure's shares takes a moment, and the cells are what waits for it.
    const key = kind === 'closures' && part.needs.length > 0 ? 'cells' : (together[kind] ?? place);
    steps.set(key, [...(steps.get(key) ?? []), place]);
  });
  return { parts, steps: [...steps.values()] };
}

/** The steps that are not done and wait for no other, and the share of all that are done. */
export async function readySteps(staging: string): Promise<{ steps: number[][]; fraction: number }> {
  const { parts: plan, steps: all } = await readPlan(staging);
  const names = new Set(await readdir(staging));
  const isDone = (place: number): boolean => names.has(findingFile(place));
  const left = all.filter((step) => !step.every(isDone));
  const isReady = (step: number[]): boolean =>
    step.every((place) => plan[place].needs.every((need) => isDone(need) || step.includes(need)));
  return { steps: left.filter(isReady), fraction: 1 - left.length / (all.length || 1) };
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
