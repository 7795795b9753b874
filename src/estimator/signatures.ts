// The kernels of assembly/estimator-index.ts. They run for a microsecond or so, and so take bare addresses.

type Address = number;

// prettier-ignore
export interface EstimatorKernels {
  copy(to: Address, from: Address, bytes: number): void;

  fillCells(out: Address, value: number, bytes: number): void;
  scaleCells(out: Address, a: Address, by: number, bytes: number): void;
  multiplyCells(out: Address, a: Address, b: Address, bytes: number): void;
  addProductOfCells(out: Address, a: Address, b: Address, bytes: number): void;
  divideCells(out: Address, a: Address, b: Address, bytes: number): void;
  clampCells(out: Address, bytes: number): void;
  sumCells(a: Address, bytes: number): number;
  carryOverLinks(out: Address, table: Address, rate: Address): void;
  extendProduct(out: Address, product: Address, sums: Address, holders: Address, maxima: Address, sizes: Address,
    earlier: Address, count: number, factors: number, bytes: number): void;

  sealEnvelope(out: Address, report: Address): void;
  readEnvelope(out: Address, of: Address, field: number, bytes: number): void;
  draftEnvelope(out: Address, sum: Address, squares: Address, max: Address, leastSum: Address, min: Address,
    low: Address, high: Address, bytes: number): void;
  draftIndicator(out: Address, lower: Address, upper: Address, sizes: Address, bytes: number): void;
  draftAtMost(out: Address, whole: Address, bytes: number): void;
  draftProduct(out: Address, few: Address, many: Address, sizes: Address, slack: number, report: Address,
    bytes: number): number;
  narrowByPair(out: Address, sums: Address, others: Address, count: number): void;
  greatestProduct(x: Address, y: Address, total: number, byMagnitude: Address): number;
  draftSum(out: Address, parts: Address, count: number, bytes: number): void;
  draftAlongLinks(out: Address, degrees: Address, carried: Address, sent: Address, into: Address, tables: Address,
    count: number, sources: Address, slack: number, bytes: number): void;
}
