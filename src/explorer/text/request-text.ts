const QUOTED_TYPES = /^\[?(String|ID)\b/;

/** An operation with its variables written in as defaults, so that it runs wherever it is pasted. */
export function requestText(operation: string, variables: Record<string, unknown>): string {
  const declared = operation.trim().replace(/\((\$[^)]*)\)/, (_, list: string) => {
    const lines = list.split(/[,\s]+(?=\$)/).map((declaration) => {
      const [name, type] = declaration.trim().slice(1).split(': ');
      const value = variables[name];
      if (value == null) return `  $${name}: ${type}`;
      return `  $${name}: ${type} = ${QUOTED_TYPES.test(type) ? JSON.stringify(value) : String(value)}`;
    });
    return `(\n${lines.join('\n')}\n)`;
  });
  return declared.replace(/\n\s*fragment /g, '\n\nfragment ');
}
