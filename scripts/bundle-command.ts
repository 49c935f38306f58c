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

/** The bundle is one function, which the launcher calls. It is handed `import`, which code from V8's cache cannot use. */
const HEAD = `(function (require, importModule, filename) {
'use strict';
const module = {};
const BUNDLE_URL = require('node:url').pathToFileURL(filename);`;
const TAIL = 'return module.exports;\n});';

export async function bundleCommand(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: ['dist/cli/main.js'],
    write: false,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [plugin],
  });
  const code = [HEAD, outputFiles[0].text.replace(/\bimport\((?=\s*")/g, 'importModule('), TAIL]
    .join('\n')
    // Text that is all ASCII is quicker to read, and takes half the memory. esbuild leaves the rest only in patterns and tagged templates.
    .replace(/[^\0-\x7f]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync('dist/command.cjs', code);
  writeFileSync('dist/command.LICENSES.txt', BUNDLED.map(licenceOf).join('\n\n'));
}
