// Every operation that the page sends. After changing one, run `npm run generate`.
import { graphql } from '../generated/index.ts';

graphql(`
  fragment Report on ImportReport {
    vertexCount
    edgeCount
    skippedRows
    warnings
    files {
      name
      format
      encoding
      gzipped
      vertices
      edges
      columns {
        name
        role
        kind
      }
    }
  }
`);

graphql(`
  fragment LinkPage on HyperedgeConnection {
    totalCount
    pageInfo {
      hasNextPage
      endCursor
    }
    nodes {
      label
      weight
      source {
        id
      }
      target {
        id
      }
    }
  }
`);

graphql(`
  fragment Member on Vertex {
    key
    types
    properties
  }
`);

graphql(`
  fragment Figures on LabelFigures {
    label
    innerEdges
    lPercent
    lReach
    lReachSampled
    outgoingEdges
    incomingEdges
  }
`);

graphql(`
  fragment Table on CountTable {
    columns
    exact
    truncated
    rows {
      values
      exact
      lower
      upper
      confidence
    }
  }
`);

graphql(`
  fragment Profile on PropertyProfile {
    name
    kind
    multiple
    count
    min
    max
    exact
    commonValues(first: 5) {
      value
      count
    }
  }
`);

/** The rows that an answer comes with. */
export const ROWS_FETCHED = 1000;

graphql(`
  fragment Answer on CountEstimate {
    count
    exact
    lower
    upper
    confidence
    method
    elapsedMs
    warnings
    language
    groups {
      key
      count
      exact
      lower
      upper
      confidence
    }
    table {
      columns
      exact
      truncated
      rows(first: 1000) {
        values
        exact
        lower
        upper
        confidence
      }
    }
    pattern {
      vertices {
        variable
        types
        conditions
      }
      edges {
        source
        target
        path
        labels
        directed
        singleEdge
        presence
      }
      conditions
    }
    explanation {
      steps
      translation
      hypernodes {
        share
        hypernode {
          id
        }
      }
    }
  }
`);

export const GRAPHS = graphql(`
  query Graphs {
    graphs {
      id
      edgeCount
      summaries {
        id
        merge
        labels
        hypernodeCount
      }
    }
  }
`);

export const DEFAULT_GRAPH = graphql(`
  query DefaultGraph {
    graph {
      id
    }
  }
`);

export const GRAPH = graphql(`
  query GraphDetails($id: ID!) {
    graph(id: $id) {
      id
      vertexCount
      edgeCount
      summaryOnly
      labels {
        label
        count
      }
      types {
        type
        count
      }
      prefixes {
        prefix
        namespace
      }
      schema {
        untypedVertexCount
      }
      vertexProperties {
        name
      }
      edgeProperties {
        name
      }
      exampleQueries {
        query
        description
      }
      importReport {
        ...Report
      }
    }
  }
`);

export const SCHEMA_EDGES = graphql(`
  query SchemaEdges($id: ID!, $type: String) {
    graph(id: $id) {
      schema {
        edges(first: 1000, type: $type) {
          totalCount
          nodes {
            sourceType
            label
            targetType
            count
            exact
          }
        }
      }
    }
  }
`);

export const TYPE_PROPERTIES = graphql(`
  query TypeProperties($id: ID!, $type: String) {
    graph(id: $id) {
      schema {
        properties: vertexProperties(type: $type) {
          ...Profile
        }
      }
    }
  }
`);

export const LABEL_PROPERTIES = graphql(`
  query LabelProperties($id: ID!, $label: String!) {
    graph(id: $id) {
      schema {
        properties: edgeProperties(label: $label) {
          ...Profile
        }
      }
    }
  }
`);

export const VERTEX = graphql(`
  query VertexDetails($id: ID!, $key: String!, $summary: ID) {
    graph(id: $id) {
      vertex(key: $key) {
        ...Member
        hypernode(summary: $summary) {
          id
        }
      }
    }
  }
`);

export const INSIDES = graphql(`
  query Insides($id: ID!, $withVertices: Boolean!) {
    summary(id: $id) {
      hypernodes(first: 40) {
        nodes {
          id
          labels {
            label
            innerEdges
            lReach
            lReachSampled
          }
          supernodes(first: 12) @include(if: $withVertices) {
            nodes {
              vWeight
              vertices(first: 3) {
                nodes {
                  key
                  properties
                }
              }
            }
          }
        }
      }
    }
  }
`);

export const SUMMARY = graphql(`
  query SummaryDetails($id: ID!, $after: String) {
    summary(id: $id) {
      id
      merge
      labels
      supernodeCount
      hypernodeCount
      hyperedgeCount
      vertexCompression
      edgeCompression
      byteSize
      buildMs
      hypernodes(first: 1000, after: $after) {
        pageInfo {
          hasNextPage
          endCursor
        }
        nodes {
          id
          dominantLabel
          supernodeCount
          vWeight
          eWeight
          types {
            type
            count
          }
        }
      }
    }
  }
`);

export const HYPEREDGES = graphql(`
  query Hyperedges($id: ID!, $first: Int!, $after: String, $labels: [String!]) {
    summary(id: $id) {
      hyperedges(first: $first, after: $after, labels: $labels) {
        ...LinkPage
      }
    }
  }
`);

export const HYPERNODE_LINKS = graphql(`
  query HypernodeLinks($id: ID!, $first: Int!, $labels: [String!]) {
    hypernode(id: $id) {
      outgoing(first: $first, labels: $labels) {
        ...LinkPage
      }
      incoming(first: $first, labels: $labels) {
        ...LinkPage
      }
    }
  }
`);

export const HYPERNODE = graphql(`
  query HypernodeDetails($id: ID!, $withVertices: Boolean!) {
    hypernode(id: $id) {
      vWeight
      eWeight
      supernodeCount
      avgSupernodeVWeight
      labels {
        ...Figures
      }
      vertices(first: 6) @include(if: $withVertices) {
        nodes {
          ...Member
        }
      }
    }
  }
`);

export const SUPERNODES = graphql(`
  query Supernodes($id: ID!) {
    hypernode(id: $id) {
      supernodes(first: 200) {
        nodes {
          id
          vWeight
          eWeight
          labels {
            ...Figures
          }
          vertices(first: 8) {
            nodes {
              ...Member
            }
          }
        }
      }
    }
  }
`);

export const SAMPLE = graphql(`
  query Sample($id: ID!, $summary: ID!) {
    graph(id: $id) {
      sample(size: 160) {
        vertices {
          key
          types
          hypernode(summary: $summary) {
            id
            dominantLabel
          }
        }
        edges {
          source
          target
          label
        }
      }
    }
  }
`);

export const COUNT = graphql(`
  query ExplainedCount($query: String!, $graph: ID!, $summary: ID, $region: [ID!], $method: CountMethod!) {
    estimateCount(query: $query, graph: $graph, summary: $summary, region: $region, method: $method) {
      ...Answer
    }
  }
`);

export const ALL_ROWS = graphql(`
  query AllRows($query: String!, $graph: ID!, $summary: ID, $region: [ID!], $method: CountMethod!) {
    estimateCount(query: $query, graph: $graph, summary: $summary, region: $region, method: $method) {
      table {
        ...Table
      }
    }
  }
`);

export const MATCHES = graphql(`
  query Matches($query: String!, $graph: ID!, $summary: ID, $region: [ID!]) {
    estimateCount(query: $query, graph: $graph, summary: $summary, region: $region, maxError: 1) {
      matches(first: 4) {
        bindings {
          variable
          value
          vertex {
            key
            properties
          }
        }
      }
    }
  }
`);

export const PAPER_COUNT = graphql(`
  query PaperCount($query: String!, $graph: ID!, $summary: ID, $region: [ID!]) {
    estimateCount(query: $query, graph: $graph, summary: $summary, region: $region, method: PAPER) {
      count
    }
  }
`);

export const REFINE = graphql(`
  subscription Refine($query: String!, $graph: ID!, $summary: ID, $region: [ID!]) {
    refineCount(query: $query, graph: $graph, summary: $summary, region: $region) {
      ...Answer
    }
  }
`);

export const SUMMARIZE = graphql(`
  mutation Summarize($graph: ID!, $merge: MergeHeuristic!, $labels: [String!]) {
    summarize(graph: $graph, merge: $merge, labels: $labels, makeDefault: false) {
      id
    }
  }
`);

export const FOLLOW_JOB = graphql(`
  subscription FollowJob($id: ID!) {
    job(id: $id) {
      state
      stage
      progress
      graphId
      error {
        message
        suggestion
      }
      report {
        ...Report
      }
    }
  }
`);

export const CANCEL_JOB = graphql(`
  mutation CancelJob($id: ID!) {
    cancelJob(id: $id) {
      state
    }
  }
`);
