import type { Animation, Document, Root, Scene } from '@gltf-transform/core';
import {
  listAudioEvents,
  MSFT_AUDIO_EMITTER,
  MSFTAudioEmitter,
  type AudioEmitter,
  type AudioEmitters,
  type AudioEvents,
} from '../../extensions/index.js';

/** Levels exported from one source each bring a copy of its emitters. One of each stays, or all would sound at once. */
export function shareEmitters(existing: AudioEmitter[], ofLevel: AudioEmitter[]): void {
  const free = new Set(existing);
  for (const emitter of ofLevel) {
    const twin = [...free].find((other) => other.equals(emitter));
    if (!twin) continue;
    free.delete(twin);
    for (const holder of emitter.listParents()) holder.swap(emitter, twin);
    emitter.dispose();
  }
}

/** For the emitters of a level's scene or root, neither of which outlives the merge. */
export function addEmitters(document: Document, owner: Scene | Root, emitters: AudioEmitter[]): void {
  if (emitters.length === 0) return;
  const audio = document.createExtension(MSFTAudioEmitter);
  const list = owner.getExtension<AudioEmitters>(MSFT_AUDIO_EMITTER) ?? audio.createEmitters();
  for (const emitter of emitters) list.addEmitter(emitter);
  owner.setExtension(MSFT_AUDIO_EMITTER, list);
}

/** Gives an animation those events of another that it lacks. */
export function joinAudioEvents(main: Animation, ofLevel: Animation): void {
  const [events, own] = [main, ofLevel].map((animation) => animation.getExtension<AudioEvents>(MSFT_AUDIO_EMITTER));
  if (!own) return;
  if (!events) return void main.setExtension(MSFT_AUDIO_EMITTER, own);
  const known = listAudioEvents(main);
  for (const event of own.listEvents())
    if (!known.some((other) => other.getEmitter() === event.getEmitter() && other.equals(event)))
      events.addEvent(event);
}
