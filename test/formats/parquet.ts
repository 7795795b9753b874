import { parquetWriteBuffer } from 'hyparquet-writer';

export function parquet(columns: Record<string, unknown[]>, rowGroupSize?: number) {
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data }));
  return Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize }));
}
