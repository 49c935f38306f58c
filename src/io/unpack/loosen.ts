/** Takes a GLB apart in memory. It works on the JSON, so extensions that are not known here come through. */
import type { GLTF } from '@gltf-transform/core';
import { audioDefOf } from '../../extensions/audio/defs.js';
import { sniffImage } from '../../image/decode.js';
import { sniffAudio } from '../../support/audio-format.js';
import { borrow, type Bytes } from '../../support/lazy-bytes.js';
import { invalid, label } from '../faults.js';
import { checkImage } from '../files/images.js';
import { unescape } from '../files/locate.js';
import type { ModelFiles } from '../files/model-files.js';
import { decodeDataUri } from '../files/data-uri.js';
import { listViewUsers, loadBuffer, sliceBuffer, type Range } from '../gltf/buffers.js';
import { readLooseClip } from '../gltf/clips.js';
import { checkVersion, type Container } from '../gltf/container.js';
import { layout, MESHOPT_EXTENSIONS } from '../gltf/schema.js';
import { anything, Walk } from '../gltf/shape.js';
import { enforceLimit } from '../limits.js';
import type { FileNames } from './file-names.js';

export interface LooseFile {
  name: string;
  chunks: Bytes[];
}

/** Extensions that name buffer views only under the key `bufferView`. With any other, the views keep their numbers. */
const RENUMBERABLE = /^(KHR_|MSFT_|EXT_(texture_|meshopt_|mesh_gpu_|animation_map))/;

/** The images, clips and buffers, then the glTF file that names them. */
export async function loosen(container: Container, files: ModelFiles, names: FileNames): Promise<LooseFile[]> {
  checkVersion(container.json);
  const walk = new Walk(container.json, () => {});
  const json = anything(container.json, walk) as GLTF.IGLTF;
  layout(json, walk);

  const loose: LooseFile[] = [];
  const add = (name: string, chunks: Bytes[]): string => {
    loose.push({ name, chunks });
    return encodeURIComponent(name);
  };
  // A meshopt fallback buffer has no bytes anywhere.
  const isStored = (def: GLTF.IBuffer, index: number): boolean => Boolean(def.uri || (index === 0 && container.binary));
  const buffers = (json.buffers ?? []).map((def, index) => {
    return isStored(def, index) ? loadBuffer(def, index, container.binary, files) : undefined;
  });
  const slice = (range: Range, place: string): Bytes => {
    const bytes = buffers[range.buffer];
    if (!bytes) throw invalid(`${place} lies in buffer ${range.buffer}, which has no data`);
    return sliceBuffer(bytes, range, json, place);
  };

  const freedViews = new Set<number>();
  for (const [index, image] of (json.images ?? []).entries()) {
    const place = label('image', index, image.name);
    const view = json.bufferViews?.[image.bufferView ?? -1];
    let bytes = view ? slice(view, place) : decodeDataUri(image.uri ?? '');
    if (!bytes && !image.uri) continue;
    const hint =
      typeof image.name === 'string' && image.name ? image.name : bytes ? `image${index}` : unescape(image.uri!);
    if (!bytes) {
      ({ bytes } = await files.readImage({ role: `image ${index}`, reference: image.uri!, isUri: true }));
      checkImage(bytes, place);
    }
    if (view) freedViews.add(image.bufferView!);
    delete image.bufferView;
    image.uri = add(names.forResource(hint, sniffImage(bytes)?.mimeType), [bytes]);
  }

  for (const [index, clip] of (audioDefOf(json).clips ?? []).entries()) {
    const view = json.bufferViews?.[clip.bufferView ?? -1];
    const bytes = view ? slice(view, label('audio clip', index, clip.name)) : readLooseClip(clip, index, files);
    if (view) freedViews.add(clip.bufferView!);
    delete clip.bufferView;
    const hint = typeof clip.name === 'string' && clip.name ? clip.name : `clip${index}`;
    clip.uri = add(names.forResource(hint, borrow(bytes, sniffAudio)), [bytes]);
  }

  const canRenumber = [json.extensionsUsed ?? []].flat().every((name) => RENUMBERABLE.test(name));
  if (canRenumber) removeViews(json, freedViews);
  const ranges = (json.bufferViews ?? []).flatMap((view) => [
    view,
    ...MESHOPT_EXTENSIONS.flatMap((name) => (view.extensions?.[name] as Range | undefined) ?? []),
  ]);
  if (ranges.length === 0 && canRenumber) json.buffers = json.bufferViews = undefined;
  json.buffers?.forEach((def, index) => {
    if (!buffers[index]) return;
    const own = ranges.filter(({ buffer }) => buffer === index);
    const chunks =
      canRenumber && own.length > 0 ? repack(own, (range) => slice(range, 'a buffer view')) : [buffers[index]];
    def.byteLength = chunks.reduce((sum, { length }) => sum + length, 0);
    def.uri = add(names.claim('', '.bin'), chunks);
  });
  add(names.claim('', '.gltf'), [Buffer.from(`${JSON.stringify(json, null, 2)}\n`)]);

  // Views may overlap, so a small file could name the same bytes without end.
  const total = loose.flatMap(({ chunks }) => chunks).reduce((sum, { length }) => sum + length, 0);
  enforceLimit('fileBytes', total, 'unpacked, it would take', 'bytes');
  return loose;
}

/** Removes those of the views that nothing names any more. */
function removeViews(json: GLTF.IGLTF, candidates: Set<number>): void {
  const users = listViewUsers(json);
  const used = new Set(users.map(({ bufferView }) => bufferView));
  const kept = [...(json.bufferViews ?? []).keys()].filter((index) => used.has(index) || !candidates.has(index));
  const numbers = new Map(kept.map((index, at) => [index, at]));
  for (const user of users) user.bufferView = numbers.get(user.bufferView) ?? user.bufferView;
  json.bufferViews &&= kept.map((index) => json.bufferViews![index]);
}

/** Lays the ranges end to end, each on the same alignment as before. */
function repack(ranges: Range[], bytesOf: (range: Range) => Bytes): Bytes[] {
  let end = 0;
  return ranges.flatMap((range) => {
    const [bytes, padding] = [bytesOf(range), ((range.byteOffset ?? 0) - end) & 3];
    range.byteOffset = end + padding;
    end += padding + bytes.length;
    return [new Uint8Array(padding), bytes];
  });
}
