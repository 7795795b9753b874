const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** In full, for as long as a double holds every digit. */
export function whole(count: number): string {
  return count > Number.MAX_SAFE_INTEGER ? count.toExponential(3) : Math.round(count).toLocaleString('en');
}

export function decimal(value: number): string {
  if (Number.isInteger(value) || Math.abs(value) >= 1000) return whole(value);
  return value.toLocaleString('en', { maximumSignificantDigits: 4 });
}

export function brief(count: number): string {
  if (count >= 1e15) return count.toExponential(1);
  return count < 10_000 ? whole(count) : COMPACT.format(count);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${whole(count)} ${count === 1 ? one : many}`;
}

export function vertices(count: number): string {
  return counted(count, 'vertex', 'vertices');
}

/** Never rounds a part to nothing or to the whole. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share > 0.999 && share < 1 - 1e-9) return share > 0.9999 ? '>99.99%' : `${(100 * share).toFixed(2)}%`;
  return `${Number((100 * share).toFixed(share < 0.1 || share > 0.9 ? 1 : 0))}%`;
}

/** A share that is only an estimate. */
export function roughly(share: number): string {
  return percent(share).replace(/^\d/, '≈$&');
}

export function duration(ms: number): string {
  return ms < 1000 ? `${Number(ms.toPrecision(2))} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function bytes(count: number): string {
  if (count < 1000) return counted(count, 'byte');
  return count < 1e6 ? `${Math.round(count / 1e3)} kB` : `${(count / 1e6).toFixed(1)} MB`;
}
