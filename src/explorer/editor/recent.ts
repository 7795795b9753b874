// The queries that were last asked of each graph. They stay in this browser.
const MOST = 8;

const keyOf = (graph: string): string => `grasp-recent:${graph}`;

export function recentQueries(graph: string): string[] {
  try {
    return (JSON.parse(localStorage.getItem(keyOf(graph)) ?? '[]') as unknown[]).map(String);
  } catch {
    return [];
  }
}

export function rememberQuery(graph: string, query: string): void {
  const queries = [query, ...recentQueries(graph).filter((other) => other !== query)];
  try {
    localStorage.setItem(keyOf(graph), JSON.stringify(queries.slice(0, MOST)));
  } catch {
    // The storage is full, which is no reason to fail a count.
  }
}

export function forgetQueries(graph: string): void {
  localStorage.removeItem(keyOf(graph));
}
