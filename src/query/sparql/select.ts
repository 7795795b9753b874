// Grouping, projection and the solution modifiers (sections 18.2.4 and 18.2.5).
import { selectFrom } from '../nodes.ts';
import type { Column, GroupKey, Ordering } from '../tree.ts';
import { Aggregates } from './aggregates.ts';
import { translateExpression, type Environment } from './expressions.ts';
import { Groups, type Projection } from './groups.ts';
import {
  heldAs,
  operandOf,
  truthOf,
  UNBOUND,
  type Binding,
  type Facts,
  type Operand,
  type Scope,
} from './operands.ts';
import { Solutions } from './solutions.ts';
import { spellingOf, type ExpressionNode, type Located, type QueryNode } from './syntax.ts';
import type { Translation } from './translation.ts';
import { addValues, tableOf } from './values.ts';

interface Selected {
  name: string;
  expression: ExpressionNode;
  /** The variable after AS, if it has one. */
  alias: Located | null;
}

function hasAggregate(root: ExpressionNode): boolean {
  const nodes = [root];
  for (const node of nodes) {
    if (node.subType === 'operation' || node.subType === 'functionCall') nodes.push(...node.args);
  }
  return nodes.some(({ subType }) => subType === 'aggregate');
}

/** Null for `*`. */
function selectedOf(query: QueryNode): Selected[] | null {
  if (query.subType === 'ask') return [];
  const selected: Selected[] = [];
  for (const item of query.variables) {
    if (item.type === 'wildcard') return null;
    if (item.type === 'term') selected.push({ name: item.value, expression: item, alias: null });
    else selected.push({ name: item.variable.value, expression: item.expression, alias: item.variable });
  }
  return selected;
}

class SelectTranslation {
  readonly #translation: Translation;
  readonly #query: QueryNode;
  readonly #selected: Selected[];
  readonly #groups: Groups;
  readonly #solutions: Solutions;
  /** Null unless the query aggregates. */
  readonly #aggregates: Aggregates | null = null;
  readonly #keys: GroupKey[] = [];
  /** The keys that are expressions, by their spelling. */
  readonly #computedKeys = new Map<string, Binding>();
  /** What is in scope once the rows are grouped, if they are. */
  readonly #scope: Map<string, Binding>;

  constructor(translation: Translation, query: QueryNode, substituted: Scope) {
    this.#translation = translation;
    this.#query = query;
    const selected = selectedOf(query);
    const isSeen = (name: string): boolean =>
      selected?.some((item) => !item.alias && item.name === name) ?? true;
    const seen = new Map([...substituted].filter(([name]) => isSeen(name)));
    this.#groups = new Groups(translation, (inner, row) => translateSelect(translation, inner, row));
    this.#solutions = this.#groups.fill(
      new Solutions(translation.binder, new Map(), seen),
      query.where.patterns,
    );
    if (query.values) addValues(translation, this.#solutions, tableOf(translation, query.values));
    this.#selected =
      selected ??
      [...this.#solutions.scope.keys()].map((name) => ({
        name,
        expression: { type: 'term', subType: 'variable', value: name, loc: query.loc },
        alias: null,
      }));
    const { group, having, order } = query.solutionModifiers;
    const expressions = [...this.#selected, ...(order?.orderDefs ?? [])].map(({ expression }) => expression);
    if (!group && ![...expressions, ...(having?.having ?? [])].some(hasAggregate)) {
      this.#scope = new Map(this.#solutions.scope);
      return;
    }
    if (!selected)
      throw translation.invalid(query, 'SELECT * cannot be grouped', 'Select the keys and the aggregates.');
    this.#scope = new Map();
    this.#addKeys();
    this.#aggregates = new Aggregates(this.#environment(this.#solutions.scope), this.#keys.length > 0);
  }

  translate(): Projection {
    const query = this.#query;
    const { having, order, limitOffset } = query.solutionModifiers;
    const scope = new Map(this.#scope);
    const columns: Column[] = [];
    const facts: Facts[] = [];
    for (const { name, expression, alias } of this.#selected) {
      if (!alias && columns.some((column) => column.name === name)) continue;
      const operand = this.#column(scope, expression);
      // It may take the name of a key, as in (STR(?type) AS ?type), which engines allow and can mean nothing else.
      const isInUse = this.#aggregates ? columns.some((column) => column.name === name) : scope.has(name);
      if (alias && isInUse) {
        throw this.#translation.invalid(
          alias,
          `AS needs a new variable, and ?${name} is in use`,
          'Give it another name.',
        );
      }
      const binding = this.#solutions.declare(name, operand);
      columns.push({ name, variable: binding.variable, expression: operand.expression });
      facts.push(operand);
      scope.set(name, binding);
    }
    const conditions = (having?.having ?? []).map((node) =>
      truthOf(translateExpression(this.#havingEnvironment(), node)),
    );
    const orderings = (order?.orderDefs ?? []).map(({ expression, descending }): Ordering => {
      const operand = translateExpression(
        this.#environment(scope, (_, unkeyed) => this.#aggregates?.sample(unkeyed)),
        expression,
      );
      // Vertices order by key, which is wrong for blank nodes and literals.
      const byTerm = operand.sort === 'vertex' && this.#translation.vocabulary.catalog.rdf !== null;
      return {
        expression: byTerm ? heldAs('term', operand) : operand.expression,
        descending,
        nullsFirst: !descending,
      };
    });
    const { clauses } = this.#solutions;
    const condition =
      conditions.length > 1 ? { kind: 'and' as const, args: conditions } : (conditions[0] ?? null);
    if (condition && !this.#aggregates) clauses.push({ kind: 'filter', expression: condition });
    const select = selectFrom(clauses, {
      grouping: this.#aggregates && {
        keys: this.#keys,
        aggregates: this.#aggregates.list,
        having: condition,
      },
      columns,
      order: orderings,
      distinct: query.subType === 'select' && query.distinct === true,
      offset: limitOffset?.offset ?? 0,
      limit: limitOffset?.limit ?? Infinity,
    });
    return { select, columns: facts };
  }

  /** `ungrouped` is given a variable of the rows that is no key, where aggregates may stand. */
  #environment(
    scope: Scope,
    ungrouped?: (name: string, operand: Operand, node: Located) => Operand | undefined,
  ): Environment {
    const aggregates = ungrouped && this.#aggregates;
    const missing = (name: string, node: Located): Operand | undefined => {
      const rows = this.#solutions.scope;
      const binding = rows.get(name);
      const operand = binding ? operandOf(binding) : undefined;
      const label = binding ? undefined : this.#label(name, scope);
      if (label || !aggregates) return label;
      const unkeyed = operand ?? this.#label(name, rows);
      return unkeyed && ungrouped(name, unkeyed, node);
    };
    return {
      ...this.#groups.environment(scope),
      missing,
      ...(aggregates && { aggregate: (node) => aggregates.of(node) }),
    };
  }

  #label(name: string, scope: Scope): Operand | undefined {
    const { labels } = this.#groups;
    const request = labels?.requestFor(name, scope);
    return request && labels?.answer(request, scope.get(request.of) as Binding);
  }

  #addKeys(): void {
    const translation = this.#translation;
    const solutions = this.#solutions;
    const groupings = this.#query.solutionModifiers.group?.groupings ?? [];
    const names = groupings.map((item) =>
      'variable' in item ? item.variable.value : translation.nameOf(item),
    );
    for (const [index, item] of groupings.entries()) {
      const name = names[index];
      let node = 'variable' in item ? item.value : item;
      if (name !== null && !('variable' in item) && !solutions.scope.has(name)) {
        const request = this.#groups.labels?.requestFor(name, solutions.scope);
        // The label of a key splits no group, so it is looked up once for each, afterwards.
        if (request && names.includes(request.of)) continue;
        const alias = this.#selected.find(
          (one) => one.alias && one.name === name && !hasAggregate(one.expression),
        );
        if (alias && !request) {
          node = alias.expression;
          translation.binder.warnings.add(
            `GROUP BY ?${name} was read as grouping by the expression that SELECT names so.`,
          );
        }
      }
      const operand = translateExpression(this.#environment(solutions.scope), node);
      const binding = solutions.declare(name ?? '', operand);
      this.#keys.push({ variable: binding.variable, expression: operand.expression, spread: false });
      this.#computedKeys.set(spellingOf(node), binding);
      if (name === null || operand === UNBOUND) continue;
      this.#scope.set(name, binding);
      if (node !== item) solutions.scope.set(name, solutions.hold(name, operand));
    }
    const loose = this.#query.values?.variables.find(({ value }) => !names.includes(value));
    if (loose) {
      translation.binder.warnings.add(
        `The VALUES of ?${loose.value} after the query were applied before aggregating, as if inside its WHERE.`,
      );
    }
  }

  #column(scope: Scope, node: ExpressionNode): Operand {
    const key =
      this.#keys.length > 0 && node.type === 'expression' && this.#computedKeys.get(spellingOf(node));
    if (key) return operandOf(key);
    const environment = this.#environment(scope, (name, operand, place) => {
      if (this.#keys.length > 0) {
        const problem = `?${name} is neither grouped nor aggregated`;
        throw this.#translation.invalid(place, problem, `Add it to GROUP BY, or select SAMPLE(?${name}).`);
      }
      this.#translation.binder.warnings.add(
        `?${name} is selected beside an aggregate with no GROUP BY, so all rows are one group and it is a SAMPLE.`,
      );
      return this.#aggregates?.sample(operand);
    });
    return translateExpression(environment, node);
  }

  #havingEnvironment(): Environment {
    const plain = this.#environment(this.#scope, (_, operand) => this.#aggregates?.sample(operand));
    const missing = (name: string, node: Located): Operand | undefined => {
      const alias = this.#selected.find((one) => one.alias && one.name === name);
      if (!alias) return plain.missing?.(name, node);
      this.#translation.binder.warnings.add(
        `HAVING read ?${name} as what SELECT names so, as Wikidata's service does. By the standard it is unbound there.`,
      );
      this.#translation.addRepeat(node, alias.expression);
      return translateExpression(plain, alias.expression);
    };
    return { ...plain, missing };
  }
}

/** `substituted` is the row that an EXISTS around it is testing. */
export function translateSelect(
  translation: Translation,
  query: QueryNode,
  substituted: Scope = new Map(),
): Projection {
  return new SelectTranslation(translation, query, substituted).translate();
}
