import type { Document } from '@gltf-transform/core';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onlyAnimation } from '../io/faults.js';
import { mentionsAnimation, splitClipName, splitLevelName } from '../io/files/asset-names.js';
import { DISK } from '../io/files/file-store.js';
import { fold } from '../io/files/search-area.js';
import type { Finding } from '../support/findings.js';
import { counted } from '../support/text.js';

/** False also for a file that cannot be read, since converting it will say why. */
export function holdsAnimation(path: string): boolean {
  try {
    return DISK.kindOf(path) === 'file' && mentionsAnimation(readFileSync(path));
  } catch {
    return false;
  }
}

/** A note on the files such as `hero@Walk.fbx` that lie beside `hero.fbx`, and were not given. */
export function describeClipsBeside(input: string): Finding[] {
  const name = fold(splitLevelName(input).name);
  const clips = DISK.list(dirname(input))
    .filter((other) => fold(splitClipName(other)?.name ?? '') === name)
    .sort();
  if (!clips.some((clip) => holdsAnimation(join(dirname(input), clip)))) return [];
  const message = `${counted(clips.length, 'file')} of animation, such as "${clips[0]}", ${clips.length > 1 ? 'lie' : 'lies'} beside it`;
  return [
    {
      code: 'CLIPS_BESIDE',
      severity: 'info',
      message,
      remedy: 'to add them, name them after -clips, or convert the folder',
    },
  ];
}

/** A glTF file with no mesh is valid, and so it converts. */
export function describeAnimationOnly(document: Document): Finding[] {
  if (document.getRoot().listMeshes().length > 0 || document.getRoot().listAnimations().length === 0) return [];
  const { code, message } = onlyAnimation();
  return [{ code, severity: 'warning', message: message.slice(0, -1) }];
}
