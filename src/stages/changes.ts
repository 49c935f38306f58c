import type { FindingSink, Severity } from '../support/findings.js';
import { counted } from '../support/text.js';

type Kind = [Severity, (count: number, names: string) => string];

const KINDS = {
  FIT_SCENES_REMOVED: ['warning', (n) => `removed ${counted(n, 'scene')} that the home does not show`],
  FIT_LEVELS_REMOVED: ['warning', (n) => `removed ${counted(n, 'level')} of detail, as the home takes three`],
  FIT_MATERIAL_EXTENSIONS: [
    'warning',
    (n, names) => `gave ${counted(n, 'material')} the nearest core values for ${names}`,
  ],
  FIT_VARIANTS_REMOVED: ['warning', (n) => `removed ${counted(n, 'material variant')} and kept the default materials`],
  FIT_POINTS_LINES_REMOVED: ['warning', (n) => `removed ${counted(n, 'submesh', 'submeshes')} of points or lines`],
  FIT_HIDDEN_NODES_REMOVED: ['info', (n) => `left out ${counted(n, 'mesh', 'meshes')} that KHR_node_visibility hides`],
  FIT_UV_SETS_REMOVED: ['warning', (n) => `removed the further UV sets of ${counted(n, 'submesh', 'submeshes')}`],
  FIT_MAPS_REMOVED: [
    'warning',
    (n, names) => `removed ${counted(n, 'map')} on other UVs than the material's main map (${names})`,
  ],
  FIT_INSTANCES_EXPANDED: ['info', (n) => `expanded ${counted(n, 'GPU instance')}`],
  FIT_NEGATIVE_SCALE_BAKED: ['info', (n) => `baked the negative scale of ${counted(n, 'node')}`],
  FIT_SCALE_SIGN_LOST: ['warning', (n) => `kept ${counted(n, 'node')} from being mirrored by an animation`],
  FIT_BACK_FACES_ADDED: ['info', (n) => `replaced ${counted(n, 'double-sided material')} with real back faces`],
  FIT_BACK_FACES_SPARED: [
    'info',
    (n) => `left out back faces that cannot be seen in ${counted(n, 'submesh', 'submeshes')}`,
  ],
  FIT_KEYFRAMES_RESAMPLED: [
    'info',
    (n) => `resampled ${counted(n, 'animation')} to the keyframe limit, with no visible change`,
  ],
  FIT_KEYFRAMES_LOST: [
    'warning',
    (n) => `resampled ${counted(n, 'animation')} to the keyframe limit, losing fine motion`,
  ],
  FIT_ANIMATION_SPED_UP: ['warning', (n, names) => `sped up ${counted(n, 'animation')} to last 20 minutes (${names})`],
  FIT_MORPHS_SPLIT: ['info', (n) => `took the morph targets off the unmoved part of ${counted(n, 'mesh', 'meshes')}`],
  FIT_MORPHS_BAKED: [
    'warning',
    (n) => `baked the morph targets, which no animation drives, of ${counted(n, 'mesh', 'meshes')}`,
  ],
  FIT_MORPH_ANIMATION_REMOVED: [
    'warning',
    (n, names) => `removed the morph animation of ${counted(n, 'mesh', 'meshes')} (${names})`,
  ],
  FIT_NODES_FLATTENED: ['info', (n) => `flattened ${counted(n, 'static node')}`],
  FIT_NODES_RESAMPLED: ['info', (n) => `baked the motion of ${counted(n, 'pivot node')} into the nodes below`],
  FIT_JOINTS_FROZEN: ['warning', (n) => `froze ${counted(n, 'joint')} whose motion is under 2% of the model's size`],
  FIT_CAMERAS_LIGHTS_REMOVED: ['warning', (n) => `removed ${counted(n, 'camera')} to save nodes`],
  FIT_LIGHTS_REMOVED: [
    'warning',
    (n) => `removed ${counted(n, 'light')}, as the viewer uses only its own: bake them in with -light`,
  ],
  LIGHT_VARIANTS_REMOVED: [
    'warning',
    (n) => `lit ${counted(n, 'submesh', 'submeshes')} in the default material, and removed the variants`,
  ],
  FIT_MATERIALS_MERGED: ['info', (n) => `merged ${counted(n, 'material')} into equal ones`],
  FIT_SUBMESHES_JOINED: ['info', (n) => `saved ${counted(n, 'submesh', 'submeshes')} by joining those of one material`],
  FIT_PARTS_SKINNED: ['info', (n) => `made ${counted(n, 'rigid part')} the joints of one skinned mesh`],
  FIT_PALETTE: ['info', (n) => `put ${counted(n, 'plain material')} into a palette texture`],
  FIT_ATLAS: [
    'warning',
    (n) => `baked ${counted(n, 'material')} onto shared atlases, where each may have fewer texels`,
  ],
  FIT_UNLIT_EMISSIVE: ['info', (n) => `kept the look of ${counted(n, 'unlit material')} through emission`],
  FIT_LIGHT_BAKED: [
    'info',
    (n) => `baked the lightmaps or unlit vertex colours of ${counted(n, 'material')} onto atlases`,
  ],
  FIT_LIGHT_IN_VERTICES: [
    'info',
    (n) => `moved the lightmaps of ${counted(n, 'material')} into vertex colours, to keep their other maps sharp`,
  ],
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
