import { nodesOf } from '../../query/path.ts';
import { fixedKeys, type Plan } from '../../query/plan.ts';
import type { SummaryData } from '../../summary/data.ts';
import { SAMPLED, settle, type Answer, type Count } from '../answer.ts';
import { estimateQuery, usesSample } from './estimate.ts';
import { estimateGroups } from './groups.ts';
import { Statistics } from './statistics.ts';

/** What a summary can say of a query. Its bounds come first, since they may settle the matter, or be of no use. */
interface SummaryVerdict {
  bounds: Count;
  answer(): Answer;
}

/** The `SUMMARY` method. It reads the summary alone. */
export function askSummary(data: SummaryData, plan: Plan): SummaryVerdict {
  const statistics = Statistics.of(data);
  const { lower, upper, estimate } = estimateQuery(statistics, plan);
  const confidence = usesSample(statistics, plan.parts) ? SAMPLED : 1;
  return {
    bounds: settle({ estimate: lower, lower, upper }, confidence),
    answer() {
      const count = settle({ estimate: estimate(), lower, upper }, confidence);
      const { groups, warnings } = estimateGroups(statistics, plan, count);
      if (!count.exact) warnings.push(...blindSpots(statistics, plan));
      const notes =
        confidence < 1
          ? ['A closure here was too costly to count when the summary was built, so it was sampled.']
          : [];
      return { ...count, method: 'SUMMARY', groups, warnings, notes };
    },
  };
}

function blindSpots(statistics: Statistics, plan: Plan): string[] {
  const nodes = plan.parts.flatMap(nodesOf);
  const warnings: string[] = [];
  const unknown = nodes
    .flatMap((node) => (node.kind === 'edge' ? node.labels : []))
    .find((label) => !statistics.covers(label));
  if (unknown !== undefined) {
    warnings.push(
      `"${statistics.data.catalog.labels[unknown].name}" is not a query label of this summary, so the estimate is rough.`,
    );
  }
  if (nodes.some((node) => node.kind === 'test' && fixedKeys(node.filter))) {
    warnings.push('A summary holds no keys, so this is the estimate for an average vertex.');
  }
  return warnings;
}
