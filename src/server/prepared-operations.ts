// An operation that asks for one count's own figures is planned once, and then run without GraphQL's general executor,
// which takes longer than most counts from a summary do. It has the same resolvers and the same result. Anything
// else, and any mistake in the variables, is left to the executor.
import {
  coerceInputValue,
  getNamedType,
  getNullableType,
  getOperationAST,
  isInputType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
  locatedError,
  OperationTypeNode,
  typeFromAST,
  TypeNameMetaFieldDef,
  valueFromAST,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type FieldNode,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionNode,
  type ValueNode,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';

type Values = Record<string, unknown>;

interface Selected {
  key: string;
  nodes: [FieldNode];
  field: GraphQLField<unknown, unknown>;
  parentType: GraphQLObjectType;
}

/** A field that is resolved at once and is never null, and nor are its items. */
interface Leaf extends Selected {
  type: GraphQLLeafType;
  isList: boolean;
}

/** A variable, which is the whole of the arguments named. */
interface Input {
  name: string;
  /** It throws on a value that is not of the type. */
  parse(value: unknown): unknown;
  isNullable: boolean;
  defaultValue: unknown;
  args: { name: string; isNullable: boolean }[];
}

interface Prepared {
  operation: OperationDefinitionNode;
  root: Selected;
  /** Null if the root is a leaf itself. */
  leaves: Leaf[] | null;
  inputs: Input[];
  /** The arguments that are written out, and the defaults of the rest. */
  args: Values;
}

const NO_FRAGMENTS = {};

/** `countField` is the name of `estimateCount` in the schema. */
export function usePreparedOperations(countField: string): Plugin {
  const known = new WeakMap<DocumentNode, Prepared | null>();
  return {
    onExecute({ args, executeFn, setExecuteFn }) {
      const { schema, document, operationName } = args as ExecutionArgs;
      let prepared = known.get(document);
      if (prepared === undefined) known.set(document, (prepared = prepare(schema, document, countField)));
      const plan = prepared;
      if (plan && (operationName == null || operationName === plan.operation.name?.value))
        setExecuteFn((given) => run(plan, given) ?? executeFn(given));
    },
  };
}

/** The document has been validated. */
function prepare(schema: GraphQLSchema, document: DocumentNode, countField: string): Prepared | null {
  const operation = document.definitions.length === 1 ? getOperationAST(document) : null;
  const queryType = schema.getQueryType();
  if (operation?.operation !== OperationTypeNode.QUERY || operation.directives?.length || !queryType)
    return null;
  const [first, other] = operation.selectionSet.selections;
  const root = other ? null : selected(first, queryType);
  if (root?.field === TypeNameMetaFieldDef) return { operation, root, leaves: null, inputs: [], args: {} };
  if (root?.field.name !== countField || !isObjectType(root.field.type)) return null;

  const leaves = new Map<string, Leaf>();
  for (const node of root.nodes[0].selectionSet?.selections ?? []) {
    const leaf = leafOf(selected(node, root.field.type));
    if (!leaf || leaves.has(leaf.key)) return null;
    leaves.set(leaf.key, leaf);
  }

  const inputs: Input[] = [];
  for (const { variable, type: typeNode, defaultValue, directives } of operation.variableDefinitions ?? []) {
    const whole = typeFromAST(schema, typeNode);
    if (!isInputType(whole) || isCompound(defaultValue) || directives?.length) return null;
    const type = getNullableType(whole);
    inputs.push({
      name: variable.name.value,
      parse: isLeafType(type) ? (value) => type.parseValue(value) : (value) => coerceInputValue(value, type),
      isNullable: whole === type,
      defaultValue: valueFromAST(defaultValue, whole),
      args: [],
    });
  }
  const args: Values = {};
  for (const { name, type, defaultValue } of root.field.args) {
    const value = root.nodes[0].arguments?.find((node) => node.name.value === name)?.value;
    if (isCompound(value)) return null;
    args[name] = !value || value.kind === Kind.VARIABLE ? defaultValue : valueFromAST(value, type);
    if (value?.kind !== Kind.VARIABLE) continue;
    const input = inputs.find((one) => one.name === value.name.value);
    input?.args.push({ name, isNullable: !isNonNullType(type) });
  }
  return { operation, root, leaves: [...leaves.values()], inputs, args };
}

/** Such a value may hold variables, and requests must not share it. */
function isCompound(value: ValueNode | undefined): boolean {
  return value?.kind === Kind.LIST || value?.kind === Kind.OBJECT;
}

function selected(node: SelectionNode, parentType: GraphQLObjectType): Selected | null {
  if (node.kind !== Kind.FIELD || node.directives?.length) return null;
  const [name, key] = [node.name.value, (node.alias ?? node.name).value];
  const field = name === TypeNameMetaFieldDef.name ? TypeNameMetaFieldDef : parentType.getFields()[name];
  return field?.resolve && key !== '__proto__' ? { key, nodes: [node], field, parentType } : null;
}

function leafOf(one: Selected | null): Leaf | null {
  if (!one || one.field.args.length > 0 || !isNonNullType(one.field.type)) return null;
  const [whole, type] = [one.field.type.ofType, getNamedType(one.field.type)];
  const isList = isListType(whole) && isNonNullType(whole.ofType) && whole.ofType.ofType === type;
  return isLeafType(type) && (isList || whole === type) ? { ...one, type, isList } : null;
}

/** Null if the variables are not all in order. */
function argumentsOf({ inputs, args: fixed }: Prepared, variables: Values): Values | null {
  const args = { ...fixed };
  for (const input of inputs) {
    let value = Object.hasOwn(variables, input.name) ? variables[input.name] : undefined;
    try {
      value = value === undefined ? input.defaultValue : value === null ? null : input.parse(value);
    } catch {
      return null;
    }
    if (value == null && !input.isNullable) return null;
    if (value === undefined) continue;
    for (const { name, isNullable } of input.args) {
      if (value === null && !isNullable) return null;
      args[name] = value;
    }
  }
  return args;
}

function run(prepared: Prepared, given: ExecutionArgs): ExecutionResult | Promise<ExecutionResult> | null {
  const { operation, root, leaves } = prepared;
  const { schema, rootValue, contextValue } = given;
  const args = argumentsOf(prepared, given.variableValues ?? {});
  if (!args) return null;
  // The resolvers of a count read no variable, but tell one execution from another by this object.
  const variableValues = {};
  const rootPath = { prev: undefined, key: root.key, typename: root.parentType.name };
  const resolve = (one: Selected, parent: unknown, own: Values): unknown => {
    const { field, nodes, parentType, key } = one;
    const info: GraphQLResolveInfo = {
      fieldName: field.name,
      fieldNodes: nodes,
      returnType: field.type,
      parentType,
      path: one === root ? rootPath : { prev: rootPath, key, typename: parentType.name },
      schema,
      fragments: NO_FRAGMENTS,
      rootValue,
      operation,
      variableValues,
    };
    return field.resolve?.(parent, own, contextValue, info);
  };
  const failed = (error: unknown, at: Selected = root): ExecutionResult => ({
    errors: [locatedError(error, at.nodes, at === root ? [root.key] : [root.key, at.key])],
    data: { [root.key]: null },
  });
  const completed = (parent: unknown): ExecutionResult => {
    if (!leaves) return { data: { [root.key]: parent } };
    const values: Values = {};
    for (const leaf of leaves) {
      try {
        const { type, isList } = leaf;
        const value = resolve(leaf, parent, {});
        values[leaf.key] = isList
          ? (value as unknown[]).map((item) => type.serialize(item))
          : type.serialize(value);
      } catch (error) {
        return failed(error, leaf);
      }
    }
    return { data: { [root.key]: values } };
  };
  try {
    const parent = resolve(root, rootValue, args);
    return parent instanceof Promise ? parent.then(completed, failed) : completed(parent);
  } catch (error) {
    return failed(error);
  }
}
