import { joinSubmeshes, type Level } from '../../../scene/submeshes.js';
import type { Changes } from '../../changes.js';

export function joinByMaterial(level: Level, changes: Changes): void {
  const before = level.submeshes.length;
  joinSubmeshes(level, ({ material }) => material);
  changes.add('FIT_SUBMESHES_JOINED', before - level.submeshes.length);
}
