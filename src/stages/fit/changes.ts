import type { FindingSink, Severity } from '../../support/findings.js';
import { counted } from '../../support/text.js';

type Kind = [Severity, (count: number, names: string) => string];

const KINDS = {
  FIT_SCENES_REMOVED: ['warning', (n) => `Removed ${counted(n, 'scene')} that the home does not show`],
  FIT_LEVELS_REMOVED: ['warning', (n) => `Removed ${counted(n, 'level')} of detail, as the home takes three`],
  FIT_MATERIAL_EXTENSIONS: [
    'warning',
    (n, names) => `Gave ${counted(n, 'material')} the nearest core values for ${names}`,
  ],
  FIT_VARIANTS_REMOVED: ['warning', (n) => `Removed ${counted(n, 'material variant')} and kept the default materials`],
  FIT_POINTS_LINES_REMOVED: ['warning', (n) => `Removed ${counted(n, 'submesh', 'submeshes')} of points or lines`],
  FIT_UV_SETS_REMOVED: ['warning', (n) => `Removed the further UV sets of ${counted(n, 'submesh', 'submeshes')}`],
  FIT_MAPS_REMOVED: ['warning', (n, names) => `Removed ${counted(n, 'map')} on a further UV set (${names})`],
  FIT_INSTANCES_EXPANDED: ['info', (n) => `Expanded ${counted(n, 'GPU instance')}`],
  FIT_NEGATIVE_SCALE_BAKED: ['info', (n) => `Baked the negative scale of ${counted(n, 'node')}`],
  FIT_SCALE_SIGN_LOST: ['warning', (n) => `Kept ${counted(n, 'node')} from being mirrored by an animation`],
  FIT_BACK_FACES_ADDED: ['info', (n) => `Replaced ${counted(n, 'double-sided material')} with real back faces`],
  FIT_BACK_FACES_SPARED: [
    'info',
    (n) => `Left the hidden inside of closed shapes without back faces in ${counted(n, 'submesh', 'submeshes')}`,
  ],
  FIT_KEYFRAMES_RESAMPLED: [
    'info',
    (n) => `Resampled ${counted(n, 'animation')} to the keyframe limit, with no visible change`,
  ],
  FIT_KEYFRAMES_LOST: [
    'warning',
    (n) => `Resampled ${counted(n, 'animation')} to the keyframe limit, losing fine motion`,
  ],
  FIT_ANIMATION_SPED_UP: ['warning', (n, names) => `Sped up ${counted(n, 'animation')} to last 20 minutes (${names})`],
  FIT_MORPHS_SPLIT: ['info', (n) => `Took the morph targets off the unmoved part of ${counted(n, 'mesh', 'meshes')}`],
  FIT_MORPHS_BAKED: [
    'warning',
    (n) => `Baked the morph targets, which no animation drives, of ${counted(n, 'mesh', 'meshes')}`,
  ],
  FIT_NODES_FLATTENED: ['info', (n) => `Flattened ${counted(n, 'static node')}`],
  FIT_NODES_RESAMPLED: ['info', (n) => `Baked the motion of ${counted(n, 'pivot node')} into the nodes below`],
  FIT_JOINTS_FROZEN: ['warning', (n) => `Froze ${counted(n, 'joint')} whose motion is under 2% of the model's size`],
  FIT_CAMERAS_LIGHTS_REMOVED: [
    'warning',
    (n) => `Removed ${counted(n, 'camera or light', 'cameras and lights')} to save nodes`,
  ],
  FIT_MATERIALS_MERGED: ['info', (n) => `Merged ${counted(n, 'material')} into equal ones`],
  FIT_SUBMESHES_JOINED: ['info', (n) => `Saved ${counted(n, 'submesh', 'submeshes')} by joining those of one material`],
  FIT_PARTS_SKINNED: ['info', (n) => `Made ${counted(n, 'rigid part')} the joints of one skinned mesh`],
  FIT_PALETTE: ['info', (n) => `Put ${counted(n, 'plain material')} into a palette texture`],
  FIT_ATLAS: ['warning', (n) => `Put ${counted(n, 'material')} into texture atlases, where each may have fewer texels`],
} satisfies Record<string, Kind>;

/** Counts what was changed, to give one finding for each kind of change. */
export class Changes {
  readonly #tallies = new Map<keyof typeof KINDS, { count: number; names: Set<string> }>();

  get isEmpty(): boolean {
    return this.#tallies.size === 0;
  }

  add(code: keyof typeof KINDS, count: number = 1, ...names: string[]): void {
    if (count <= 0) return;
    const old = this.#tallies.get(code);
    this.#tallies.set(code, { count: count + (old?.count ?? 0), names: new Set([...(old?.names ?? []), ...names]) });
  }

  report(onFinding: FindingSink): void {
    for (const [code, { count, names }] of this.#tallies) {
      const [severity, describe]: Kind = KINDS[code];
      onFinding({ code, severity, message: describe(count, [...names].join(', ')) });
    }
  }
}
