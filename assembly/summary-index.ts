export { weighRows } from './closure-triples';
export { measureComponents } from './components';
export { sampleCycles } from './cycles';
export { sampleNeighbourhoods, sampleOverlap } from './neighbourhoods';
export { sumTriples } from './triples';
