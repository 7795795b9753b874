/** How far long work has come: what it is doing, and the share of that stage done, from 0 to 1. */
export interface Progress {
  stage: string;
  fraction: number;
}

export type OnProgress = (progress: Progress) => void;
