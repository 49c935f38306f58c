import { SCREEN_COVERAGE } from '../../../extensions/index.js';
import { listLowerLevels } from '../../../scene/levels.js';
import type { Finding } from '../../../support/findings.js';
import { counted, formatCount, placeName } from '../../../support/text.js';
import { measureLevels, type LevelStats } from '../../../scene/level-stats.js';
import { LEVEL_COUNT, LEVEL_TRIANGLE_SHARES, LIMITS } from '../limits.js';
import { looksLikeRoom } from '../../../scene/arrival/room.js';
import { findUnsupported } from '../../rules/features.js';
import { CONVERT, FIT, overLimit } from '../../rules/rule.js';
import type { Subject, Target } from '../../target.js';

export function* checkDrawsSomething({ document }: Subject): Iterable<Finding> {
  const levels = measureLevels(document);
  if (levels[0].submeshes === 0) {
    yield {
      code: 'NOTHING_DRAWN',
      severity: 'warning',
      place: 'scene',
      message: 'it holds no mesh, so nothing will show',
    };
    return;
  }
  for (const [level, { submeshes }] of levels.entries()) {
    const message = 'it holds no mesh, so the model vanishes at that distance';
    const remedy = 'export the model with a mesh in each level';
    if (submeshes === 0) yield { code: 'LEVEL_EMPTY', severity: 'warning', place: `level ${level}`, message, remedy };
  }
}

export function* checkBudgets({ document }: Subject, { record: { platform } }: Target): Iterable<Finding> {
  const findings = [...checkLevelBudgets(measureLevels(document))];
  const isOver = ({ severity }: Finding): boolean => severity === 'error';
  const isRoom = findings.some(isOver) && platform !== 'holographic' && looksLikeRoom(document);
  const remedy = `${FIT}, or with -profile environment if it is a room to stand in`;
  yield* findings.map((finding) => (isRoom && isOver(finding) ? { ...finding, remedy } : finding));
}

function* checkLevelBudgets(levels: LevelStats[]): Iterable<Finding> {
  for (const [level, { triangles, nodes, submeshes, morphVertices }] of levels.entries()) {
    const place = `level ${level}`;
    yield* overLimit('TRIANGLE_LIMIT', place, triangles, 'triangles', LIMITS.triangles);
    yield* overLimit('NODE_LIMIT', place, nodes, 'nodes', LIMITS.nodes);
    yield* overLimit('SUBMESH_LIMIT', place, submeshes, 'submeshes', LIMITS.submeshes);
    yield* overLimit('MORPH_VERTEX_LIMIT', place, morphVertices, 'morph target vertices', LIMITS.morphVertices);

    const limit = LIMITS.triangles * (LEVEL_TRIANGLE_SHARES[level] ?? 1);
    if (triangles <= limit || triangles > LIMITS.triangles) continue;
    const message = `${formatCount(triangles)} triangles, advised ${formatCount(limit)}`;
    // -auto-lod takes its shares from the best level, so that has to be inside the limit first.
    const remedy = levels[0].triangles > LIMITS.triangles ? FIT : 'convert with -auto-lod';
    yield { code: 'TRIANGLES_ADVISED', severity: 'warning', place, message, value: triangles, limit, remedy };
  }
}

export function* checkLevels({ document }: Subject): Iterable<Finding> {
  const all = document.getRoot().listNodes();
  for (const [index, node] of all.entries()) {
    const lower = listLowerLevels(node);
    if (lower.length === 0) continue;
    const error = { severity: 'error', place: placeName('node', node.getName(), index) } as const;
    const value = lower.length + 1;
    if (value !== LEVEL_COUNT) {
      const message = `${value} levels of detail, and the home takes 1 or exactly ${LEVEL_COUNT}`;
      const remedy = value < LEVEL_COUNT ? 'convert with -auto-lod' : FIT;
      yield { ...error, code: 'LEVEL_COUNT', message, value, limit: LEVEL_COUNT, remedy };
    }
    if (lower.some((level) => level.getParentNode() || level.listParents().some((of) => of.propertyType === 'Scene'))) {
      const message = 'a lower level is also placed in the scene, so it is drawn twice';
      yield { ...error, code: 'LEVEL_IN_SCENE', message, remedy: CONVERT };
    }
    const coverage = node.getExtras()[SCREEN_COVERAGE];
    if (coverage === undefined || (Array.isArray(coverage) && coverage.length === 0)) {
      // Microsoft's converter writes none unless it is asked to, and its files load.
      const message = 'no screen coverage values say when each level shows';
      yield { ...error, severity: 'warning', code: 'SCREEN_COVERAGE', message, remedy: CONVERT };
    } else if (!Array.isArray(coverage) || coverage.length !== value) {
      const found = counted(Array.isArray(coverage) ? coverage.length : 0, 'screen coverage value');
      yield { ...error, code: 'SCREEN_COVERAGE', message: `${found} for ${value} levels`, remedy: CONVERT };
    } else if (!isFallingCoverage(coverage)) {
      const message = 'screen coverage values do not fall from at most 1 to at least 0';
      yield { ...error, code: 'SCREEN_COVERAGE', message, remedy: CONVERT };
    }
  }
}

export function isFallingCoverage(values: unknown[]): boolean {
  return values.every(
    (value, at) => typeof value === 'number' && value >= 0 && (at === 0 ? value <= 1 : value < Number(values[at - 1])),
  );
}

export function checkFeatures({ document }: Subject, target: Target): Iterable<Finding> {
  const codes = ['POINTS_OR_LINES', 'SECOND_UV_SET', 'NEGATIVE_SCALE', 'GPU_INSTANCING', 'DOUBLE_SIDED'] as const;
  return findUnsupported(document, target, codes);
}
