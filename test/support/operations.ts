// The operations that several test files send.
import { graphql } from '../generated/index.ts';

export const GRAPHS = graphql(`
  query StoredGraphs {
    graphs {
      id
      edgeCount
      summaryOnly
      summaries {
        id
        merge
        labels
        hypernodeCount
        hyperedgeCount
      }
    }
  }
`);

export const SUMMARIZE = graphql(`
  mutation StartSummary(
    $graph: ID!
    $merge: MergeHeuristic! = SOURCE
    $labels: [String!]
    $workload: [String!]
  ) {
    summarize(graph: $graph, merge: $merge, labels: $labels, workload: $workload) {
      id
    }
  }
`);

export const DELETE_GRAPH = graphql(`
  mutation RemoveGraph($id: ID!) {
    deleteGraph(id: $id)
  }
`);

export const FOLLOW_JOB = graphql(`
  subscription JobEvents($id: ID!) {
    job(id: $id) {
      state
      stage
      progress
    }
  }
`);

export const REFINE = graphql(`
  subscription Refine($query: String!) {
    refineCount(query: $query) {
      count
      exact
      lower
      upper
      confidence
      method
    }
  }
`);
