import { DDS_MIME_TYPE } from '../extensions/msft-texture-dds.js';
import type { GlbLayout } from '../io/write/glb.js';
import type { OutputBytes } from './report.js';

/** Splits a GLB's size by what each of its buffer views holds. */
export function measureOutputBytes({ json, views, byteLength }: GlbLayout): OutputBytes {
  const kinds = new Map<number | undefined, keyof OutputBytes>();
  const { accessors = [], animations = [], images = [], meshes = [] } = json;
  for (const { bufferView } of accessors) kinds.set(bufferView, 'geometry');
  for (const { extensions } of meshes.flatMap(({ primitives }) => primitives)) {
    kinds.set((extensions?.KHR_draco_mesh_compression as { bufferView?: number } | undefined)?.bufferView, 'geometry');
  }
  for (const { input, output } of animations.flatMap(({ samplers }) => samplers)) {
    for (const accessor of [input, output]) kinds.set(accessors[accessor].bufferView, 'animation');
  }
  for (const { bufferView, mimeType } of images)
    kinds.set(bufferView, mimeType === DDS_MIME_TYPE ? 'dds' : 'fallbacks');

  const bytes = { geometry: 0, dds: 0, fallbacks: 0, animation: 0, other: byteLength };
  views.forEach(({ length }, view) => {
    bytes[kinds.get(view) ?? 'other'] += length;
    bytes.other -= length;
  });
  return bytes;
}
