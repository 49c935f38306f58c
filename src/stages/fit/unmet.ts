import type { Document } from '@gltf-transform/core';
import { measureLevels, type LevelStats } from '../../scene/level-stats.js';
import type { Finding } from '../../support/findings.js';
import { formatCount } from '../../support/text.js';
import type { LevelOptions } from './fitting.js';

const REASONS: Record<keyof LevelStats, { code: string; what: string; why: string; remedy: string }> = {
  triangles: {
    code: 'FIT_TRIANGLES_UNMET',
    what: 'triangles',
    why: 'the model cannot be drawn with fewer',
    remedy: 'raise -max-triangles',
  },
  nodes: {
    code: 'FIT_NODES_UNMET',
    what: 'nodes',
    why: 'each one that is left is a joint or a part with a motion of its own',
    remedy: 'animate fewer joints and parts',
  },
  submeshes: {
    code: 'FIT_SUBMESHES_UNMET',
    what: 'submeshes',
    why: 'meshes with morph animations or skins of their own cannot be joined, nor textured materials without baking, nor see-through with opaque ones',
    remedy: 'join the morphed or skinned meshes in your modelling tool',
  },
  morphVertices: {
    code: 'FIT_MORPH_VERTICES_UNMET',
    what: 'morph target vertices',
    why: 'the moved parts cannot be simplified further',
    remedy: 'let the morph targets move less of the model',
  },
};

export const NOTHING_LEFT: Finding = {
  code: 'FIT_NOTHING_LEFT',
  severity: 'error',
  message: 'nothing is left to show: the model has no triangles, and points and lines are not drawn',
  remedy: 'turn them into surfaces in your modelling tool',
};

export function listExceeded(stats: LevelStats, limits: LevelStats): (keyof LevelStats)[] {
  return (Object.keys(limits) as (keyof LevelStats)[]).filter((key) => stats[key] > limits[key]);
}

/** An error for each limit that is still broken, at the first level that breaks it. */
export function listUnmetLimits(document: Document, limits: LevelStats, { bake }: LevelOptions): Finding[] {
  const findings = new Map<string, Finding>();
  measureLevels(document).forEach((stats, level) => {
    for (const key of listExceeded(stats, limits).filter((broken) => !findings.has(broken))) {
      const { code, what, why, remedy } = REASONS[key];
      const message = `could not fit ${formatCount(stats[key])} ${what} into ${formatCount(limits[key])}: ${why}`;
      findings.set(key, {
        code,
        severity: 'error',
        message,
        place: `level ${level}`,
        value: stats[key],
        limit: limits[key],
        remedy: key === 'submeshes' && bake === 'never' ? `leave out -bake never, or ${remedy}` : remedy,
      });
    }
  });
  return [...findings.values()];
}
