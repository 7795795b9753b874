export { bucket, gatherDoubles, gatherInts, invert, transpose } from './adjacency';
export { sortForest, sumAncestors, sumDescendants } from './ancestors';
export { copy, fillInts, zero } from './arrays';
export { splitCells } from './cells';
export { collectBlock, listSources, spreadBlock } from './closure';
export { boundClosure } from './closure-bounds';
export { sortTopologically, sumWalks } from './dag-walks';
export { chains, countColumn, countEnds, markInner, markRepeats, placeColumn } from './degrees';
export { hashText, intern, rehash } from './dictionary';
export { sampleClosure } from './draw';
export { indexRuns, measureRuns, sortByKey } from './edge-order';
export { keepPassing, passesTest } from './filter';
export { addOwn, handDown, markSplits } from './forest';
export { findGiant, mergeGiant } from './giant';
export { groupVertices } from './grouping';
export { addLoops, collectEnds, hopDense, hopSparse, hopTotal } from './hop';
export { cutHub, findHub, markBelow, takeAbove } from './hub';
export { linkGroups } from './links';
export { growClosure, meet } from './meet';
export { splitClasses } from './merge';
export { countPairs, countPairsInTable, totalFeatures } from './pairs';
export { scanBlock } from './plain-rows';
export { explore, nodesInState } from './product';
export { pullHop } from './pull';
export { countRuns, dotDegrees, listDegrees, listRuns, packShorts, pullRuns, sumRuns } from './runs';
export { resume, searchEach, seedDraws } from './search';
export { pullReach, pushReach } from './shallow';
export { finishSketch, sketchPass } from './sketch';
export { condense, reverseDag } from './strong-components';
export { gatherTexts, sortTexts } from './text-order';
export {
  addEntries, addToDense, boundIds, compact, fillDoubles, fillZeros, indicate, lookUp, multiply, readDense, scale,
  scatterAdd, scatterZero, sum,
} from './vector';
export { addToSet } from './vertex-set';
export { countArcs, endArcs, placeArcs } from './whole-product';
export { finishHash, hashStripes, startHash } from './xxhash';
export * from './summary-index';
export * from './estimator-index';
