import type { Document } from '@gltf-transform/core';
import { listAllEmitters, listAudioEvents, listClips, listEmitters } from '../extensions/index.js';
import { totalLength } from '../support/bytes.js';
import { placeName } from '../support/text.js';

export interface SoundSummary {
  name: string;
  /** The nodes and scenes that hold it, and the animations that play it. */
  users: string[];
  loops: boolean;
  bytes: number;
}

export function listSounds(document: Document): SoundSummary[] {
  const root = document.getRoot();
  const uses = [
    ...root.listScenes().map((scene) => ({ user: 'the scene', emitters: listEmitters(scene) })),
    ...root
      .listNodes()
      .map((node, at) => ({ user: placeName('node', node.getName(), at), emitters: listEmitters(node) })),
    ...root.listAnimations().map((animation, at) => ({
      user: placeName('animation', animation.getName(), at),
      emitters: listAudioEvents(animation).flatMap((event) => event.getEmitter() ?? []),
    })),
  ].filter(({ emitters }) => emitters.length > 0);
  return listAllEmitters(root).map((emitter, at) => ({
    name: emitter.getName() || `Emitter ${at}`,
    users: [...new Set(uses.filter(({ emitters }) => emitters.includes(emitter)).map(({ user }) => user))],
    loops: emitter.getSettings().loop ?? false,
    bytes: totalLength(listClips([emitter]).flatMap((clip) => clip.getData() ?? [])),
  }));
}
