// Copies the packages that dist/ imports into dist/vendor, and points the imports there. An install then brings
// only the code that runs, in the versions that were tested. It follows tsc, in `npm run build:node`.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { brotliCompressSync, constants } from 'node:zlib';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import ts from 'typescript';
import { noticesFor } from './notices.ts';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DIST = join(ROOT, 'dist');
const VENDOR = join(DIST, 'vendor');
/** What is loaded by `require` stays CommonJS: before 22.12, Node 22 cannot require an ES module. */
const REQUIRED = join(VENDOR, 'required.cjs');
const HOSTED_SCHEMA = join(DIST, 'api/hosted-schema.js');
/** Native add-ons and other back ends, which their packages try for and do without. */
const OPTIONAL = ['bufferutil', 'utf-8-validate', 'msgpackr-extract', 'pg'];

const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  logLevel: 'error',
  banner: {
    js: "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;",
  },
} satisfies BuildOptions;

const fileNameOf = (specifier: string): string => specifier.replace('@', '').replaceAll('/', '-');

function pathFrom(file: string, target: string): string {
  return `./${relative(dirname(file), target).replaceAll(sep, '/')}`;
}

/** The string literals by which a module imports or requires packages, last first. */
function packagesIn(file: string): ts.StringLiteral[] {
  const found: ts.StringLiteral[] = [];
  const visit = (node: ts.Node): void => {
    const isLoad =
      ts.isCallExpression(node) &&
      /^(import|require|createRequire\(import\.meta\.url\))$/.test(node.expression.getText());
    const isDeclared = ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    const name = isLoad ? node.arguments[0] : isDeclared ? node.moduleSpecifier : undefined;
    if (name && ts.isStringLiteral(name) && !name.text.startsWith('.') && !isBuiltin(name.text))
      found.unshift(name);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true));
  return found;
}

function isRequired({ parent }: ts.StringLiteral): boolean {
  return ts.isCallExpression(parent) && parent.expression.kind !== ts.SyntaxKind.ImportKeyword;
}

/** An entry for a package lists the names that Node finds in it, since a CommonJS one declares none. */
const entries: Plugin = {
  name: 'entries',
  setup(bundler) {
    bundler.onResolve({ filter: /^entry:/ }, ({ path }) => ({ path: `${path}.mjs`, namespace: 'entry' }));
    bundler.onLoad({ filter: /./, namespace: 'entry' }, async ({ path }) => {
      const specifier = path.slice('entry:'.length, -'.mjs'.length);
      const names = Object.keys((await import(specifier)) as object).filter((name) =>
        /^(?!__esModule)[\w$]+$/.test(name),
      );
      return { contents: `export { ${names.join(', ')} } from '${specifier}';`, resolveDir: ROOT };
    });
  },
};

/** GraphiQL's assets are 9 MB of strings, and a quarter of that compressed. */
const compressedGraphiql: Plugin = {
  name: 'graphiql',
  setup(bundler) {
    bundler.onLoad({ filter: /render-graphiql.esm.graphiql\.js$/ }, async ({ path }) => {
      const assets = (await import(pathToFileURL(path).href)) as object;
      const params = { [constants.BROTLI_PARAM_QUALITY]: 5 };
      const packed = brotliCompressSync(JSON.stringify({ ...assets }), { params }).toString('base64');
      const contents = `import { brotliDecompressSync } from 'node:zlib';
        export const { ${Object.keys(assets).join(', ')} } = JSON.parse(brotliDecompressSync(Buffer.from('${packed}', 'base64')));`;
      return { contents };
    });
  },
};

/** All but api/ is shared with the rest of dist/, so that there is one `GraspError`. */
const apiAlone: Plugin = {
  name: 'api',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, importer }) => {
      const target = resolve(dirname(importer), path);
      const isShared = importer.startsWith(DIST + sep) && !target.startsWith(dirname(HOSTED_SCHEMA) + sep);
      return isShared ? { path: pathFrom(HOSTED_SCHEMA, target), external: true } : undefined;
    });
  },
};

rmSync(VENDOR, { recursive: true, force: true });
const modules = readdirSync(DIST, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.js') && !name.startsWith(`explorer${sep}`))
  .map((name) => join(DIST, name))
  .map((file) => ({ file, packages: packagesIn(file) }));
const names = modules.flatMap(({ packages }) => packages);
const specifiers = new Set(names.filter((name) => !isRequired(name)).map(({ text }) => text));
const getters = new Set(
  names.filter(isRequired).map(({ text }) => `get '${text}'() { return require('${text}'); }`),
);

const hosted = await build({
  ...COMMON,
  entryPoints: [HOSTED_SCHEMA],
  outfile: HOSTED_SCHEMA,
  allowOverwrite: true,
  external: ['graphql'],
  plugins: [apiAlone],
});
const vendored = await build({
  ...COMMON,
  entryPoints: [...specifiers].map((specifier) => ({ in: `entry:${specifier}`, out: fileNameOf(specifier) })),
  outdir: VENDOR,
  splitting: true,
  // As CommonJS, graphql is read through two getters at each use. Its check for a second copy of itself is slow too.
  alias: { graphql: 'graphql/index.mjs' },
  define: { 'process.env.NODE_ENV': '"production"' },
  external: OPTIONAL,
  plugins: [entries, compressedGraphiql],
});

const required = await build({
  ...COMMON,
  stdin: { contents: `module.exports = { ${[...getters].join(', ')} };`, resolveDir: ROOT },
  outfile: REQUIRED,
  format: 'cjs',
  banner: {},
  external: OPTIONAL,
});

for (const { file, packages } of modules) {
  if (packages.length === 0) continue;
  let text = readFileSync(file, 'utf8');
  for (const name of packages) {
    const [replacement, end] = isRequired(name)
      ? [`'${pathFrom(file, REQUIRED)}')['${name.text}']`, name.parent.end]
      : [`'${pathFrom(file, join(VENDOR, `${fileNameOf(name.text)}.js`))}'`, name.end];
    text = text.slice(0, name.getStart()) + replacement + text.slice(end);
  }
  writeFileSync(file, text);
}

const inputs = [hosted, vendored, required].flatMap(({ metafile }) => Object.keys(metafile.inputs));
writeFileSync(join(VENDOR, 'LICENSES.txt'), noticesFor(inputs.map((input) => join(ROOT, input))));
