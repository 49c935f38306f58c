/** The limits that Khronos 3D Commerce advises for a model in a web page or in phone AR. */
import { headerOf } from '../../scene/materials/texture-bytes.js';
import type { Finding } from '../../support/findings.js';
import { placeName } from '../../support/text.js';
import { measureLevels } from '../../scene/level-stats.js';
import { PROFILE_TABLE } from '../profiles.js';
import { CONVERT, overLimit, type Subject } from '../rules/rule.js';

export function* checkWebBudgets({ document }: Subject): Iterable<Finding> {
  const { limits, maxTextureSize } = PROFILE_TABLE.web;
  yield* overLimit('TRIANGLE_LIMIT', 'scene', measureLevels(document)[0].triangles, 'triangles', limits.triangles);
  for (const [index, texture] of document.getRoot().listTextures().entries()) {
    const { width = 0, height = 0 } = headerOf(texture) ?? {};
    const place = placeName('texture', texture.getName(), index);
    for (const finding of overLimit('TEXTURE_SIZE_LIMIT', place, Math.max(width, height), 'px', maxTextureSize))
      yield { ...finding, remedy: CONVERT };
  }
}

export function* checkWebExtensions({ json }: Subject): Iterable<Finding> {
  for (const name of json?.extensionsUsed?.filter((each) => each.startsWith('MSFT_')) ?? []) {
    const isRequired = json!.extensionsRequired?.includes(name);
    yield {
      ...(isRequired
        ? { code: 'EXTENSION_REQUIRED', severity: 'error', message: 'the file requires it, and few viewers read it' }
        : { code: 'EXTENSION_IGNORED', severity: 'warning', message: 'most viewers ignore it' }),
      place: `extension ${name}`,
      remedy: CONVERT,
    };
  }
}
