// A plan as sentences, for people.
import { listed, printQuantifier, type Printer } from '../query/print.ts';
import type { Variable } from '../query/tree.ts';
import { bindsOf, type Clamp, type Factor, type TableFactor } from './factor.ts';
import {
  partsOfWeight,
  type Guard,
  type Route,
  type Search,
  type Step,
  type Term,
  type Total,
  type Weight,
} from './plan.ts';

const CLAMPS: Record<Clamp, string> = {
  optional: 'at least 1 for',
  exists: 'whether there is',
  absent: 'whether there is no',
};
const MAX_TERMS = 4;

export function printPlan(total: Total, printer: Printer): string[] {
  return new PlanPrinter(printer).total(total);
}

class PlanPrinter {
  readonly #printer: Printer;

  constructor(printer: Printer) {
    this.#printer = printer;
  }

  total(total: Total): string[] {
    switch (total.kind) {
      case 'product':
        return [
          total.parts.length > 0
            ? `Multiply the counts of ${total.parts.length} parts that share no variable.`
            : 'There is one row.',
          ...total.parts.flatMap((part) => this.total(part)),
        ];
      case 'sum': {
        const { terms } = total;
        if (terms.length === 0) return ['Nothing can match.'];
        const signed = terms.some(({ sign }) => sign < 0)
          ? 'Count every match, and subtract those in which two things that must differ are one.'
          : `Add the counts of ${terms.length} alternatives.`;
        const lines = terms.flatMap(({ of }) => this.total(of));
        return [...new Set([signed, ...lines])].slice(0, 1 + 2 * MAX_TERMS);
      }
      case 'clamp':
        return [`Take ${CLAMPS[total.clamp]} a match of what follows.`, ...this.total(total.of)];
      case 'vertices':
        return [
          `Add up, over each vertex ${this.#name(total.variable)}: ${this.#weight(total.weight, total.variable)}.`,
        ];
      case 'search':
        return [`Search: ${this.#search(total)}.`];
    }
  }

  #name(variable: Variable): string {
    return this.#printer.variable(variable);
  }

  #weight(weight: Weight, at: Variable): string {
    const printer = this.#printer;
    const onward = (
      link: string,
      { variable, weight: beyond }: { variable: Variable; weight: Weight },
    ): string =>
      partsOfWeight(beyond).length === 0
        ? `count of ${link}`
        : `sum over ${link} of (${this.#weight(beyond, variable)})`;
    switch (weight.kind) {
      case 'product':
        return weight.parts.map((part) => this.#weight(part, at)).join(' × ') || '1';
      case 'sum': {
        const term = ({ sign, of }: Term<Weight>, index: number): string =>
          `${sign < 0 ? '− ' : index > 0 ? '+ ' : ''}${this.#weight(of, at)}`;
        return `(${[...weight.terms.slice(0, MAX_TERMS).map(term), ...(weight.terms.length > MAX_TERMS ? ['…'] : [])].join(' ') || '0'})`;
      }
      case 'clamp':
        return `${{ optional: 'max(1, ', exists: 'min(1, ', absent: '1 − min(1, ' }[weight.clamp]}${this.#weight(weight.of, at)})`;
      case 'test':
        return `[${printer.test(at, weight.condition)}]`;
      case 'constant':
        return `(${this.total(weight.total).join(' ').replace(/\.$/, '')})`;
      case 'among':
        return `[${this.#name(at)} is one of ${weight.vertices.length} vertices]`;
      case 'column':
        return `[${this.#name(at)} is in ${this.#table(weight.table)}]`;
      case 'branch':
        return onward(printer.link(at, printer.path(weight.path), weight.variable), weight);
      case 'walks':
        return onward(
          `the walks ${printer.link(at, `(${printer.path(weight.step)})${printQuantifier(weight.min, Infinity)}`, weight.variable)}`,
          weight,
        );
      case 'cycles':
        return `[${printer.link(at, printer.path(weight.path), at)}]`;
      case 'search':
        return `search { ${this.#search(weight)} }`;
    }
  }

  #table(source: TableFactor['source']): string {
    return Array.isArray(source)
      ? `the ${source.length} rows of VALUES`
      : `the rows of { ${this.#printer.select(source)} }`;
  }

  #search({ core, steps }: Search): string {
    return steps.length > 0 ? this.#steps(steps) : listed(core, (factor) => this.#factor(factor));
  }

  #steps(steps: Step[]): string {
    return steps.map((step) => this.#step(step)).join('; ');
  }

  #step(step: Step): string {
    const guards = (all: Guard[]): string =>
      listed(
        all,
        (guard) =>
          guard.kind === 'route' ? this.#route(guard.from, guard.route, guard.to) : this.#factor(guard),
        ' and ',
      );
    switch (step.kind) {
      case 'expand':
        return `each ${this.#name(step.variable)} with ${guards(step.guards)}`;
      case 'scan': {
        const { variable, weight, lookup } = step;
        const found = lookup
          ? `, looked up by ${listed(lookup.keys, (key) => this.#printer.expression(key))}`
          : '';
        const times = partsOfWeight(weight).length > 0 ? `, times ${this.#weight(weight, variable)}` : '';
        return `each ${this.#name(variable)}${found}${times}`;
      }
      case 'edges':
        return `each edge ${this.#name(step.edge)} of ${this.#route(step.from, [step.path], step.to)}`;
      case 'guard':
        return `with ${guards(step.guards)}`;
      case 'nested':
        return `times ${step.clamp ? CLAMPS[step.clamp] : 'the count of'} { ${this.#steps(step.steps)} }`;
      case 'union':
        return listed(step.branches, (branch) => `{ ${this.#steps(branch)} }`, ' or ');
      case 'distinct':
        return `each different ${this.#name(step.variable)} of { ${this.#steps(step.steps)} }`;
      case 'generate':
        return this.#factor(step.factor);
    }
  }

  #route(from: Variable, route: Route, to: Variable): string {
    const printer = this.#printer;
    const legs = route.map((leg) =>
      leg.kind === 'weight'
        ? '[weighted]'
        : route.length > 1 && leg.kind === 'choice'
          ? `(${printer.path(leg)})`
          : printer.path(leg),
    );
    return printer.link(from, legs.join('/'), to);
  }

  #factor(factor: Factor): string {
    const printer = this.#printer;
    const inner = (factors: Factor[]): string => `{ ${listed(factors, (part) => this.#factor(part))} }`;
    switch (factor.kind) {
      case 'test':
        return printer.test(factor.variable, factor.condition);
      case 'weight':
        return this.#weight(factor.weight, factor.variable);
      case 'different':
        return factor.variables.map((variable) => this.#name(variable)).join(' <> ');
      case 'scale':
        return `times ${printer.expression(factor.expression)}`;
      case 'table':
        return this.#table(factor.source);
      case 'nested':
        return `${CLAMPS[factor.clamp]} ${inner(factor.factors)}`;
      case 'optional':
        return `OPTIONAL ${inner(factor.factors)}`;
      case 'union':
        return listed(factor.branches, inner, ' or ');
      case 'distinct':
        return `each different ${bindsOf(factor)
          .map((variable) => this.#name(variable))
          .join(', ')} of ${inner(factor.factors)}`;
      case 'walks':
        return printer.pattern([{ ...factor, edges: 0 }]);
      case 'filter':
        return printer.expression(factor.expression);
      default:
        return printer.pattern([factor as Extract<Factor, { kind: 'atom' | 'vertex' }>]);
    }
  }
}
