/** What a file's name says of its place in an asset, in a folder and in an archive alike. */
import { parse } from 'node:path';

const LEVEL_SUFFIX = /^(.+)[_.-]lod(\d+)$/i;
/** The formats that can hold animation alone. */
const CLIP_FILE = /^(.+)@([^@]+)\.(fbx|glb|gltf)$/i;

/** `hero_LOD1.glb` → `hero`, 1. */
export function splitLevelName(path: string): { name: string; level: number } {
  const stem = parse(path).name;
  const [, name = stem, level = 0] = LEVEL_SUFFIX.exec(stem) ?? [];
  return { name, level: Number(level) };
}

/** `hero@Walk.fbx` → `hero`, `Walk`. */
export function splitClipName(path: string): { name: string; clip: string } | undefined {
  const [, name, clip] = CLIP_FILE.exec(parse(path).base) ?? [];
  return name === undefined ? undefined : { name, clip };
}

/** Tells `hero@Walk.glb` from `icon@2x.glb`, by the words that FBX and glTF have for keys. */
export function mentionsAnimation(bytes: Uint8Array): boolean {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return ['KeyTime', 'KeyCount', '"animations"'].some((word) => buffer.includes(word, 0, 'latin1'));
}
