/** The JSON of `MSFT_audio_emitter`. */
import type { GLTF } from '@gltf-transform/core';
import { MSFT_AUDIO_EMITTER, type AudioAction, type EmitterSettings } from './properties.js';

export interface ClipDef extends GLTF.IChildRootProperty {
  uri?: string;
  bufferView?: number;
  mimeType?: string;
}

export interface EmitterDef extends GLTF.IChildRootProperty, EmitterSettings {
  clips: { clip: number; weight?: number }[];
}

export interface EventDef extends GLTF.IProperty {
  action: AudioAction;
  emitter: number;
  time: number;
  startOffset?: number;
}

export interface AudioDef {
  clips?: ClipDef[];
  emitters?: EmitterDef[];
}

export const audioDefOf = (json: GLTF.IGLTF): AudioDef => json.extensions?.[MSFT_AUDIO_EMITTER] ?? {};

/** Of a node or a scene. */
export const emitterIndicesOf = (def: GLTF.IProperty): number[] =>
  (def.extensions?.[MSFT_AUDIO_EMITTER] as { emitters?: number[] } | undefined)?.emitters ?? [];

export const eventDefsOf = (def: GLTF.IAnimation): EventDef[] =>
  (def.extensions?.[MSFT_AUDIO_EMITTER] as { events?: EventDef[] } | undefined)?.events ?? [];
