// A summary whose parts run on several workers. Its plan, and what each part finds, are files in the job's folder.
import { readdir } from 'node:fs/promises';
import { termsOf, type Catalog } from '../graph/catalog.ts';
import type { Parts } from '../graph/parts.ts';
import { PLAIN, readContainer, withContainer, writeContainer } from '../store/container.ts';
import { isClosure, labelsReadBy, type Found, type Part } from '../summary/parts.ts';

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

/** A finding with nothing in it but its time. */
export function readElapsed(staging: string, place: number): Promise<Finding> {
  return withContainer(`${staging}/${findingFile(place)}`, 'parts', ({ value }) => ({
    found: {},
    elapsedMs: (value as Finding).elapsedMs,
  }));
}

/** A part is a step, but the reach by inner edges goes with the grouping that it needs. */
export function sharePlan(parts: Part[], { edgeCount }: Catalog): SharedPlan {
  const steps = new Map<number, number[]>();
  parts.forEach((part, place) => {
    if (edgeCount < LARGE_EDGES && !isClosure(part)) return;
    const key = part.kind === 'inner' ? part.needs[0] : place;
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
  const labels = parts.flatMap((part) =>
    isCompound ? [...(part.ofTerms ? termsOf(catalog) : catalog).labels.keys()] : labelsReadBy(part, catalog),
  );
  return {
    labels: [...new Set(labels)],
    vertexColumns: has('cells') ? [...catalog.vertexProperties.keys()] : [],
    edgeColumns: has('edgeProperties') ? [...catalog.edgeProperties.keys()] : [],
    keys: isCompound,
  };
}
