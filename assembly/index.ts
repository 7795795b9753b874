export { copy, zero } from './arrays';
export { bucket, gatherDoubles, gatherInts, invert, transpose } from './adjacency';
export { findText, intern, rehash } from './dictionary';
export { gatherTexts, sortTexts } from './text-order';
