import { NodeIO } from '@gltf-transform/core';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findModels } from '../../dist/batch/find.js';
import { buildCottage } from '../../samples/cottage/cottage.js';
import { measure, type Measured } from './measure.js';

const GLTFPACK = fileURLToPath(new URL('../../node_modules/gltfpack/cli.js', import.meta.url));

/** With the flags that let it reach any share of the triangles. `-noq` leaves the result uncompressed. */
export function runGltfpack(
  input: string,
  output: string,
  share: number,
  compression: '-noq' | '-cc' = '-noq',
): Measured {
  return measure(
    GLTFPACK,
    '-i',
    input,
    '-o',
    output,
    compression,
    '-si',
    String(Math.min(share, 1)),
    '-sp',
    '-sv',
    '-se',
    '0.2',
  );
}

/** Those of a folder; without one, the heavy sample. */
export async function listHeavyModels(folder: string | undefined, scratch: string): Promise<string[]> {
  const sample = join(scratch, 'cottage.glb');
  if (!folder) await new NodeIO().write(sample, await buildCottage());
  return findModels([folder ?? sample]).models.map(({ path }) => path);
}
