import type { Document } from '@gltf-transform/core';
import { listPrimitives } from '../../scene/accessors.js';
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';
import { repairColors, repairNormals, repairRotations, repairTangents } from './repair-vectors.js';
import { repairWeights } from './repair-weights.js';

/** Repairs the vertex and keyframe values that the Khronos validator rejects. Faults of structure are the reader's. */
export function repairValues(document: Document, onFinding: FindingSink): void {
  const primitives = listPrimitives(document);
  const rotations = document
    .getRoot()
    .listAnimations()
    .flatMap((animation) => animation.listChannels())
    .flatMap((channel) => (channel.getTargetPath() === 'rotation' && channel.getSampler()) || []);
  const report = (code: string, counts: number[], describe: (count: number) => string): void => {
    const value = counts.reduce((sum, count) => sum + count, 0);
    if (value > 0) onFinding({ code, severity: 'info', message: describe(value), value });
  };

  const vectors = [...primitives.map(repairNormals), ...primitives.map(repairTangents)];
  report(
    'VECTORS_MENDED',
    vectors,
    (count) => `brought ${counted(count, 'normal or tangent', 'normals and tangents')} to unit length`,
  );
  report(
    'ROTATIONS_MENDED',
    rotations.map(repairRotations),
    (count) => `brought ${counted(count, 'rotation key')} to unit length`,
  );
  report(
    'COLORS_MENDED',
    primitives.map(repairColors),
    (count) => `clamped ${counted(count, 'vertex colour value')} to 0 to 1`,
  );
  report(
    'WEIGHTS_MENDED',
    primitives.map(repairWeights),
    (count) => `made the skin weights of ${counted(count, 'vertex', 'vertices')} sum to 1`,
  );
}
