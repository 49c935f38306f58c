/** The shape of `MSFT_audio_emitter`, in each place where it stands. */
import { MSFT_AUDIO_EMITTER } from '../../extensions/index.js';
import { clamped, flag, index, list, number, object, oneOf, optionalIndex, orDefault, text } from './shape.js';

const emitterIndex = index('emitters', MSFT_AUDIO_EMITTER);

const emitter = object({
  'clips!': list(object({ 'clip!': index('clips', MSFT_AUDIO_EMITTER), weight: clamped(0) })),
  loop: orDefault(flag),
  volume: clamped(0),
  distanceModel: orDefault(oneOf('linear', 'inverse', 'exponential')),
  refDistance: clamped(0),
  maxDistance: clamped(0),
  rolloffFactor: clamped(0),
  innerAngle: clamped(0),
  outerAngle: clamped(0),
});

const event = object({
  'action!': oneOf('play', 'pause', 'stop'),
  'emitter!': emitterIndex,
  'time!': number,
  startOffset: clamped(0),
});

export const clips = list(object({ uri: text, bufferView: optionalIndex('bufferViews'), mimeType: orDefault(text) }));

export const ROOT_AUDIO = { [MSFT_AUDIO_EMITTER]: object({ clips, emitters: list(emitter) }) };

/** For a node or a scene. */
export const HELD_AUDIO = { [MSFT_AUDIO_EMITTER]: object({ emitters: list(emitterIndex) }) };

export const ANIMATION_AUDIO = { [MSFT_AUDIO_EMITTER]: object({ events: list(event) }) };
