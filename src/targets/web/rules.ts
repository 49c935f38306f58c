import { MSFT_LOD } from '../../extensions/index.js';
import { headerOf } from '../../scene/materials/texture-bytes.js';
import type { Finding } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import { measureLevels } from '../../scene/level-stats.js';
import { CONVERT, overLimit } from '../rules/rule.js';
import type { Subject, Target } from '../target.js';

export function* checkWebBudgets({ document }: Subject, { limits, advisedTextureSize }: Target): Iterable<Finding> {
  yield* overLimit('TRIANGLE_LIMIT', 'scene', measureLevels(document)[0].triangles, 'triangles', limits.triangles);
  for (const [index, texture] of document.getRoot().listTextures().entries()) {
    const { width = 0, height = 0 } = headerOf(texture) ?? {};
    const place = placeName('texture', texture.getName(), index);
    for (const finding of overLimit('TEXTURE_SIZE_LIMIT', place, Math.max(width, height), 'px', advisedTextureSize))
      yield { ...finding, remedy: CONVERT };
  }
}

export function* checkWebExtensions({ json }: Subject): Iterable<Finding> {
  for (const name of json?.extensionsUsed?.filter((each) => each.startsWith('MSFT_')) ?? []) {
    const isRequired = json!.extensionsRequired?.includes(name);
    // A viewer that ignores it shows the best level.
    if (name === MSFT_LOD && !isRequired) continue;
    yield {
      ...(isRequired
        ? { code: 'EXTENSION_REQUIRED', severity: 'error', message: 'the file requires it, and few viewers read it' }
        : { code: 'EXTENSION_IGNORED', severity: 'warning', message: 'most viewers ignore it' }),
      place: `extension ${name}`,
      remedy: CONVERT,
    };
  }
}
