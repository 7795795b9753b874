import { defineConfig } from 'vite';

export default defineConfig({
  root: 'src/explorer',
  // Relative addresses, so that the page also works behind a proxy that adds a prefix.
  base: './',
  logLevel: 'warn',
  build: {
    outDir: '../../dist/explorer',
    emptyOutDir: true,
    modulePreload: false,
    // Most of the page's one script is the editor.
    chunkSizeWarningLimit: 800,
    license: { fileName: 'LICENSES.md' },
  },
});
