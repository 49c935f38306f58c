import { audioDefOf, emitterIndicesOf } from '../../../extensions/audio/defs.js';
import { listAllEmitters, listClips, SPATIAL_SETTINGS } from '../../../extensions/index.js';
import { isWholeWav, sniffAudio } from '../../../support/audio-format.js';
import type { Finding } from '../../../support/findings.js';
import { placeName } from '../../../support/text.js';
import { CONVERT, firstOf } from '../../rules/rule.js';
import type { Subject } from '../../target.js';

export function* checkAudio({ document, json, isGlb }: Subject): Iterable<Finding> {
  const { clips = [], emitters = [] } = json ? audioDefOf(json) : {};
  const loose = (clips ?? []).flatMap(({ uri }, index) => (uri ? `audio clip ${index}` : []));
  if (isGlb && loose.length > 0) {
    const message = 'an audio clip is not embedded';
    yield { code: 'NOT_EMBEDDED', severity: 'error', place: firstOf(loose), message, remedy: CONVERT };
  }

  for (const [index, scene] of (json?.scenes ?? []).entries()) {
    if (!emitterIndicesOf(scene).some((at) => SPATIAL_SETTINGS.some((key) => (emitters[at][key] ?? null) !== null)))
      continue;
    const message = "its audio emitter has a distance or a cone, which only a node's can have";
    const place = placeName('scene', scene.name, index);
    yield { code: 'AUDIO_SCENE_EMITTER', severity: 'warning', place, message, remedy: CONVERT };
  }

  for (const [index, clip] of listClips(listAllEmitters(document.getRoot())).entries()) {
    const data = clip.getData();
    const type = data && sniffAudio(data);
    if (!data || (type === 'audio/wav' && isWholeWav(data))) continue;
    const what =
      type === 'audio/wav'
        ? 'a WAV that is damaged or cut off'
        : `${type ?? 'no known sound'}, and the extension names only WAV`;
    yield {
      code: 'AUDIO_FORMAT',
      severity: 'warning',
      place: placeName('audio clip', clip.getName(), index),
      message: `it may not play: it is ${what}`,
      remedy: 'save the clip again as WAV',
    };
  }
}
