/** The stages that decide what the model looks like and where it stands: light, fitting, occlusion and placing. */
import type { Document, Transform } from '@gltf-transform/core';
import { measureLevels } from '../scene/level-stats.js';
import { shownScene } from '../scene/nodes.js';
import type { OpenedSky } from '../stages/light/sky.js';
import { place, placeAsPlanned } from '../stages/place.js';
import { adaptCoverage, setScreenCoverage } from '../stages/screen-coverage.js';
import type { TargetRecord } from '../targets/choice.js';
import type { StageSettings } from './settings.js';
import type { Stopwatch } from './stopwatch.js';

type ShapeSettings = Omit<StageSettings, 'sky'> & Pick<TargetRecord, 'room'> & { sky?: OpenedSky };
type Step = ShapeSettings & { onProgress: (done: number, total: number) => void };

const ALREADY_PLACED = { rotate: undefined, center: undefined, size: undefined, scale: undefined, arrive: undefined };

export async function shapeModel(document: Document, settings: ShapeSettings, stopwatch: Stopwatch): Promise<void> {
  const step: Step = { ...settings, onProgress: (done, total) => stopwatch.count('fit', done, total) };
  await stopwatch.time('fit', async () => {
    if (step.light)
      return lightAndReshape(document, step, (done, total) => stopwatch.count('fit', done, total, 'light'));
    // The start is found in the source, so that it does not depend on what fitting leaves.
    await document.transform(reshape(step), step.arrive ? placeAsPlanned(document, step) : place(step));
  });
}

async function lightAndReshape(document: Document, step: Step, onProgress: Step['onProgress']): Promise<void> {
  onProgress(0, 100);
  const { lightDocument } = await import('../stages/light.js');
  const { addDome, DOME_TRIANGLES } = await import('../stages/light/dome.js');
  const { target, sky } = step;
  const picture = target.viewer === 'inside' ? sky?.picture : undefined;
  const { triangles } = target.budget;
  const maxTriangles = picture && triangles < Infinity ? Math.max(triangles - DOME_TRIANGLES, 1) : step.maxTriangles;
  const fitting = { ...step, ...ALREADY_PLACED, room: target.record.room, maxTriangles };

  // The sky and the sun are given for the model as it will stand.
  await document.transform(place(step));
  if (step.fit && target.viewer === 'inside')
    await (await import('../stages/light/thin-room.js')).thinRoom(document, fitting);
  await lightDocument(document, { ...step, onProgress, isPlaced: step.arrive !== undefined });
  await document.transform(reshape(fitting));
  if (picture) addDome(document, picture, target.draws);
}

function reshape(settings: Step): Transform {
  return async (document) => {
    const needsNodes = !settings.target.draws.instancing && document.hasExtension('EXT_mesh_gpu_instancing');
    if (settings.fit || settings.autoLod || needsNodes) {
      const [{ autoLod }, { expandInstances }, { fit }] = await Promise.all([
        import('../stages/auto-lod.js'),
        import('../stages/expand-instances.js'),
        import('../stages/fit.js'),
      ]);
      // Levels that are made after fitting put several roots under a new one.
      const reservedNodes = settings.autoLod && shownScene(document)!.listChildren().length > 1 ? 1 : 0;
      if (settings.fit) await document.transform(fit({ ...settings, reservedNodes }));
      else if (needsNodes) await document.transform(expandInstances(settings));
      if (settings.autoLod) await document.transform(autoLod(settings));
    }
    if (settings.occlusion) await document.transform((await import('../stages/occlusion.js')).occlusion(settings));
    const levelCount = measureLevels(document).length;
    // Whether -fit makes levels depends on the model, so it is no mistake if coverage for them goes unused.
    const given = settings.fit && levelCount === 1 ? undefined : settings.screenCoverage;
    await document.transform(setScreenCoverage(given && adaptCoverage(given, levelCount, settings.onFinding)));
  };
}
