/** Puts the parts of Babylon.js that the FBX reader uses into dist/, since the package is no dependency of ours. */
import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { licenceOf } from './licences.js';

export async function bundleBabylon(): Promise<void> {
  await build({
    entryPoints: ['src/io/fbx/babylon.ts'],
    outfile: 'dist/io/fbx/babylon.js',
    bundle: true,
    format: 'esm',
    preserveSymlinks: true,
    banner: { js: '// From @babylonjs/loaders. Its licence is in babylon.LICENSE.txt.' },
  });
  writeFileSync('dist/io/fbx/babylon.LICENSE.txt', licenceOf('@babylonjs/loaders'));
}
