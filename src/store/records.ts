// What the rest of the program reads and writes: graphs, summaries and their members.
export * from './graph-file.ts';
export * from './summary-file.ts';
export * from './measures-file.ts';
