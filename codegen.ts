import type { CodegenConfig } from '@graphql-codegen/cli';

/** Each folder gets types for the operations written in it. */
const FOLDERS = ['test', 'examples/client', 'src/explorer'];

const typesFor = (folder: string): [string, CodegenConfig['generates'][string]] => [
  `${folder}/generated/`,
  {
    preset: 'client',
    documents: [`${folder}/**/*.ts`, '!**/generated/**'],
    presetConfig: { fragmentMasking: false },
    config: {
      documentMode: 'string',
      useTypeImports: true,
      enumsAsTypes: true,
      scalars: { JSON: 'unknown', File: 'File', ID: 'string' },
    },
  },
];

const config: CodegenConfig = {
  schema: 'schema/schema.graphql',
  // The federation directives are imported by @link, not declared.
  config: { assumeValidSDL: true },
  ignoreNoDocuments: true,
  importExtension: '.ts',
  generates: Object.fromEntries(FOLDERS.map(typesFor)),
};

export default config;
