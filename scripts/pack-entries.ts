// Packs the command, and the entry of each thread, with the modules that they import. Node takes about a millisecond
// to find, read and link a module, and a server and its threads would load a thousand. It follows bundle.ts.
// The modules stay in dist/ too, for the library.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const DIST = fileURLToPath(new URL('../dist', import.meta.url));
/** Like the chunks, each is one folder below dist/, so that one relative path serves them all. */
const ENTRIES = [
  'cli/main',
  'pool/count-thread',
  'pool/summary-thread',
  'jobs/job-thread',
  'jobs/summary-thread',
];
/** The packages, and the limits with what they import, which tests lower from outside. */
const UNPACKED = /^\.\.\/(vendor\/|graph\/limits\.js$|errors\.js$)/;

const fromChunk = (file: string): string => `../${relative(DIST, file).replaceAll(sep, '/')}`;

const inPlace: Plugin = {
  name: 'in-place',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, importer }) => {
      const target = fromChunk(resolve(dirname(importer), path));
      return UNPACKED.test(target) ? { path: target, external: true } : undefined;
    });
    // A module still finds files from where it stands in dist/.
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll(
        'import.meta.url',
        `new URL('${fromChunk(path)}', import.meta.url).href`,
      ),
    }));
  },
};

const COMMON = {
  outbase: DIST,
  outdir: DIST,
  allowOverwrite: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: 'error',
} satisfies BuildOptions;

const modules = readdirSync(DIST, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.js') && !/^(explorer|vendor)\b/.test(name))
  .map((name) => join(DIST, name));

await build({
  ...COMMON,
  entryPoints: ENTRIES.map((entry) => join(DIST, `${entry}.js`)),
  // bundle.ts empties this folder.
  chunkNames: 'vendor/grasp-[name]-[hash]',
  bundle: true,
  splitting: true,
  plugins: [inPlace],
});
// Without their white space, the two copies are no larger than one was.
await build({ ...COMMON, entryPoints: modules });
