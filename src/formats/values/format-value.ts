import type { PropertyValue } from '../../graph/column.ts';
import { formatNumber } from './numbers.ts';

/** A value as text that a column of its kind reads back unchanged. */
export function formatValue(value: PropertyValue): string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'number' ? formatNumber(value) : String(value);
}
