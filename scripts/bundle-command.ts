/** Joins the command's modules into dist/command.cjs. Loading them one by one would add a fifth to a conversion. */
import { build, type Plugin } from 'esbuild';
import { readFileSync, writeFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { licenceOf } from './licences.js';

/** Small packages, and those that every run loads. All others stay in node_modules, and load when an input needs them. */
const BUNDLED = [
  '@gltf-transform/core',
  '@gltf-transform/extensions',
  '@gltf-transform/functions',
  'earcut',
  'fastest-levenshtein',
  'gltf-validator',
  'ktx-parse',
  'os-tmpdir',
  'property-graph',
  'yargs-parser',
];

const plugin: Plugin = {
  name: 'command',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === 'entry-point' || BUNDLED.includes(path) ? undefined : { external: true, sideEffects: false },
    );
    // Modules find their WebAssembly, and workers their code, by their own URL, so that must stay the unbundled one.
    bundler.onLoad({ filter: /\.m?js$/ }, ({ path }) => {
      const original = relative('dist', path).replaceAll(sep, '/');
      const url = `new URL(${JSON.stringify(original)}, BUNDLE_URL).href`;
      const contents = readFileSync(path, 'utf8')
        // esbuild follows only a plain require.
        .replace("createRequire(import.meta.url)('gltf-validator')", "require('gltf-validator')")
        .replaceAll('import.meta.url', url);
      return { contents };
    });
  },
};

const BANNER = "'use strict';\nconst BUNDLE_URL = require('node:url').pathToFileURL(__filename);";

export async function bundleCommand(): Promise<void> {
  await build({
    entryPoints: ['dist/cli/main.js'],
    outfile: 'dist/command.cjs',
    banner: { js: BANNER },
    bundle: true,
    format: 'cjs',
    platform: 'node',
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [plugin],
  });
  writeFileSync('dist/command.LICENSES.txt', BUNDLED.map(licenceOf).join('\n\n'));
}
