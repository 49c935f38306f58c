/** Bundles the scripts and styles of the preview and report pages into dist/preview/bundles. */
import { build, type Plugin } from 'esbuild';
import { readFileSync } from 'node:fs';

/** The codec reads its WebAssembly from a file, and a page has none: there it comes from the bundle. */
const embedKernel: Plugin = {
  name: 'embed-kernel',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:fs$/ }, () => ({ path: 'kernel', namespace: 'embedded' }));
    bundler.onLoad({ filter: /^kernel$/, namespace: 'embedded' }, () => {
      const base64 = readFileSync('dist/codec/kernel.wasm', 'base64');
      return {
        contents: `export const readFileSync = () => Uint8Array.from(atob('${base64}'), (c) => c.charCodeAt(0));`,
      };
    });
  },
};

export async function bundlePages(): Promise<void> {
  await build({
    entryPoints: ['src/preview/browser/viewer.ts', 'src/preview/browser/report.ts'],
    outdir: 'dist/preview/bundles',
    bundle: true,
    minify: true,
    target: 'es2022',
    define: { 'import.meta.url': '"file:///"' },
    plugins: [embedKernel],
    // three.js's licence asks that its notice go with every copy.
    legalComments: 'eof',
  });
}
