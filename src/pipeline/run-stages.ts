import type { Document, Transform } from '@gltf-transform/core';
import { measureVertexBytes } from '../targets/gpu-memory.js';
import { recordTarget } from '../targets/target-record.js';
import { loadValidator } from '../io/validate.js';
import { layOutGlb, measureWithoutImages, type GlbLayout } from '../io/write/glb.js';
import { conformAllAccessors } from '../scene/conform-accessors.js';
import { bindTriggers } from '../stages/bind-triggers.js';
import { removeCollisionHulls } from '../stages/collision-hulls.js';
import { compressMeshes } from '../stages/compress-meshes.js';
import { compressTextures, type CompressTexturesOptions } from '../stages/compress-textures.js';
import { mergeLevels } from '../stages/merge-levels.js';
import { namedLevels } from '../stages/named-levels.js';
import { normalize } from '../stages/normalize.js';
import { packTextures } from '../stages/pack-textures.js';
import { removeHomeExtensions } from '../stages/plain.js';
import type { Inputs } from './inputs.js';
import type { Stage } from './report.js';
import type { Settings, StageSettings } from './settings.js';
import { shapeModel } from './shape-model.js';
import type { Stopwatch } from './stopwatch.js';

/** Levels merge first, so that what they share is normalised, packed and encoded once. */
export async function runStages(
  { documents: [document, ...lower], animations, clips, sky }: Inputs,
  given: StageSettings,
  stopwatch: Stopwatch,
): Promise<GlbLayout> {
  const settings = { ...given, deferPixels: true };
  const run = (stage: Stage, ...transforms: Transform[]): Promise<Document> =>
    stopwatch.time(stage, () => document.transform(...transforms));
  const onProgress = (done: number, total: number): void => {
    // This thread will be idle while the first images are decoded.
    if (done === 0 && total > 0) setTimeout(loadValidator);
    stopwatch.count('textures', done, total);
  };

  const { target } = settings;
  // An archive may bring levels that a plain file has no place for.
  const levels = target.holdsLevels ? lower : [];
  if (levels.length < lower.length)
    settings.onFinding({
      code: 'NAMED_LEVELS_DROPPED',
      severity: 'warning',
      message: 'left out the lower levels in the archive, as only one level is written',
    });
  const bestOnly = !target.holdsLevels || levels.length > 0;
  const leaveThird = settings.autoLod || (settings.fit && target.hasThreeLevels);
  for (const each of [document, ...levels]) {
    removeCollisionHulls(each, settings.onFinding);
    if (clips.length > 0) {
      const known = each.getRoot().listAnimations().length;
      const { addClips } = await import('../stages/add-clips.js');
      // A lower level may stand still.
      const optional = clips.map((clip) => ({ ...clip, isOptional: true }));
      await each.transform(each === document ? addClips(clips, settings) : addClips(optional));
      if (each === document) animations.push(...each.getRoot().listAnimations().slice(known));
    }
    await each.transform(namedLevels({ ...settings, bestOnly, leaveThird }));
  }
  await run('merge', mergeLevels(levels, { ...settings, screenCoverage: undefined }));
  if (settings.twoSided)
    await document.transform((await import('../stages/two-sided.js')).twoSided(settings.twoSided, settings));
  await run(
    'normalize',
    bindTriggers(settings.trigger ?? {}, { ...settings, numbered: animations }),
    normalize(settings),
    ...(target.holdsHomeExtensions ? [] : [removeHomeExtensions(target, settings)]),
  );
  await shapeModel(document, { ...settings, sky }, stopwatch);
  await run('textures', async () => {
    if (target.packings.length > 0) await document.transform(packTextures(settings));
    if (target.meshFormat === 'draco') await document.transform(compressMeshes(settings));
    conformAllAccessors(document);
    if (target.meshFormat === 'meshopt')
      await document.transform((await import('../stages/compact-meshes.js')).compactMeshes(settings));
    await document.transform(
      compressTextures({ ...settings, ...(await budgetImages(document, settings)), onProgress }),
    );
  });
  return stopwatch.time('export', () => {
    recordTarget(document, target.record);
    return layOutGlb(document);
  });
}

/** What the rest of the file leaves for its images. Without `fit` none shrinks, and only KTX2 has a choice to make. */
async function budgetImages(document: Document, { fit, target }: Settings): Promise<CompressTexturesOptions> {
  const { maxFileBytes, maxGpuBytes, textureFormat } = target;
  const needsRoom = maxFileBytes < Infinity && (fit || textureFormat === 'ktx2');
  const imageRoom = needsRoom ? maxFileBytes - (await measureWithoutImages(document)) : Infinity;
  if (!fit) return { imageRoom };
  return { maxImageBytes: imageRoom, maxImageGpuBytes: maxGpuBytes - measureVertexBytes(document) };
}
