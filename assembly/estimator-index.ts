// The kernels that answer from a summary. src/estimator/signatures.ts declares them.
export {
  addProductOfCells, carryOverLinks, clampCells, divideCells, extendProduct, fillCells, multiplyCells, scaleCells,
  sumCells,
} from './cell-vectors';
export {
  draftAlongLinks, draftAtMost, draftEnvelope, draftIndicator, draftProduct, draftSum, greatestProduct, narrowByPair,
  readEnvelope, sealEnvelope,
} from './envelopes';
