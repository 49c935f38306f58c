import { listLevelNodes } from '../../scene/levels.js';
import { countJoints, countMaterials } from '../../scene/level-stats.js';
import type { Finding } from '../../support/findings.js';
import { findUnsupported } from '../rules/features.js';
import { CONVERT, FIT, overLimit } from '../rules/rule.js';
import type { Subject, Target } from '../target.js';

/** The only ones that Scene Viewer lists. */
const READ_EXTENSIONS = ['KHR_materials_unlit', 'KHR_texture_transform'];
/** A conversion removes the first kind by itself, and -fit the second. */
const CONVERTED_AWAY =
  /^(MSFT_|EXT_texture_|KHR_(texture_basisu|mesh_quantization|draco_|materials_pbrSpec)|\w+_meshopt_)/;
const FITTED_AWAY = /^(KHR_(materials_|lights_punctual|node_visibility)|EXT_mesh_gpu_instancing)/;

export function* checkArLimits({ document }: Subject, { maxMaterials, maxJoints }: Target): Iterable<Finding> {
  const [nodes] = listLevelNodes(document);
  yield* overLimit('MATERIAL_LIMIT', 'scene', countMaterials(nodes), 'materials', maxMaterials);
  yield* overLimit('JOINT_LIMIT', 'scene', countJoints(nodes), 'joints', maxJoints);
}

export function checkArFeatures({ document }: Subject, target: Target): Iterable<Finding> {
  return findUnsupported(document, target, ['POINTS_OR_LINES', 'SECOND_UV_SET', 'MORPH_TARGETS', 'GPU_INSTANCING']);
}

export function* checkArExtensions({ json }: Subject): Iterable<Finding> {
  for (const name of json?.extensionsUsed?.filter((each) => !READ_EXTENSIONS.includes(each)) ?? []) {
    const remedy = CONVERTED_AWAY.test(name) ? CONVERT : FITTED_AWAY.test(name) ? FIT : undefined;
    const place = `extension ${name}`;
    if (json!.extensionsRequired?.includes(name)) {
      const message = 'the file requires it, and Scene Viewer does not read it';
      yield { code: 'EXTENSION_REQUIRED', severity: 'error', place, message, remedy: remedy ?? FIT };
    } else if (remedy) {
      // Others, such as a licence in XMP, change nothing that is drawn.
      yield { code: 'EXTENSION_IGNORED', severity: 'warning', place, message: 'Scene Viewer ignores it', remedy };
    }
  }
}
