import type { Animation, Document } from '@gltf-transform/core';
import { parse } from 'node:path';
import { ConvertError } from '../../support/errors.js';

export interface Clip {
  document: Document;
  /** What follows an `@` in it names the clip. */
  fileName: string;
  /** If it moves no node, it is left out with a warning. By default that is an error. */
  isOptional?: boolean;
}

/** What exporters call a take that nobody has named. */
const UNNAMED = /^(|mixamo\.com|take ?0*1|.*\|mixamo\.com\|.*)$/i;

/** Each animation of the clips, with a name that no other has. */
export function nameClips(clips: Clip[], taken: string[]): { source: Animation; name: string; clip: Clip }[] {
  const takes = clips.flatMap((clip) => {
    const { document, fileName } = clip;
    const animations = document.getRoot().listAnimations();
    if (animations.length === 0)
      throw new ConvertError('CLIP_UNMATCHED', `the clip ${fileName} holds no animation. Export it with its keys.`);
    return animations.map((source) => ({ source, clip, isAlone: animations.length === 1 }));
  });
  const all = [...taken, ...takes.map(({ source }) => source.getName())];
  const used = new Set(taken);
  return takes.map(({ source, clip, isAlone }) => {
    const [take, stem] = [source.getName(), parse(clip.fileName).name];
    const ofFile = stem.slice(stem.lastIndexOf('@') + 1);
    const isShared = UNNAMED.test(take) || all.indexOf(take) !== all.lastIndexOf(take);
    const wanted = isShared || (isAlone && ofFile !== stem) ? ofFile : take;
    let name = wanted;
    for (let count = 2; used.has(name); count++) name = `${wanted} ${count}`;
    used.add(name);
    return { source, name, clip };
  });
}
