// Reads and edits GLB files byte by byte, so that checks do not pass through the code that wrote them.
import { expect } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert, decodeDds } from '../../dist/index.js';
import { python } from './environment';
import { scratchFolder } from './folders';
import { save } from './models';
import { decodeWithPillow } from './pillow';
import { validatorErrors } from './validator';

export const ORM = 'MSFT_packing_occlusionRoughnessMetallic';
export const NRM = 'MSFT_packing_normalRoughnessMetallic';

const ARRAYS = {
  5120: Int8Array,
  5121: Uint8Array,
  5122: Int16Array,
  5123: Uint16Array,
  5125: Uint32Array,
  5126: Float32Array,
};

export function openGlb(path) {
  const bytes = readFileSync(path);
  const jsonLength = bytes.readUInt32LE(12);
  const json = JSON.parse(bytes.toString('utf8', 20, 20 + jsonLength));
  const binary = bytes.subarray(28 + jsonLength);
  const view = (index) =>
    binary.subarray(json.bufferViews[index].byteOffset ?? 0).subarray(0, json.bufferViews[index].byteLength);
  const image = (index) => view(json.images[index].bufferView);
  return {
    path,
    bytes,
    json,
    binary,
    image,
    values(index) {
      const { bufferView, componentType } = json.accessors[index];
      return [...new ARRAYS[componentType](new Uint8Array(view(bufferView)).buffer)];
    },
    fallback: (info) => image(json.textures[info.index].source),
    dds: (info) => image(json.textures[info.index].extensions.MSFT_texture_dds.source),
    /** A material's slots, from its core and both packings; `packedNormal` is the extension's `normalTexture`. */
    slots(index = 0) {
      const { pbrMetallicRoughness, extensions = {}, ...core } = json.materials[index];
      return {
        ...pbrMetallicRoughness,
        ...core,
        orm: extensions[ORM]?.occlusionRoughnessMetallicTexture,
        rmo: extensions[ORM]?.roughnessMetallicOcclusionTexture,
        packedNormal: extensions[ORM]?.normalTexture,
        nrm: extensions[NRM]?.normalRoughnessMetallicTexture,
      };
    },
  };
}

/** Rewrites a GLB in place after `edit` has changed what `openGlb` returns. */
export function editGlb(path, edit) {
  const glb = openGlb(path);
  edit(glb);
  const text = Buffer.from(JSON.stringify(glb.json));
  const padded = Buffer.concat([text, Buffer.alloc(-text.length & 3, ' ')]);
  const edited = Buffer.concat([
    glb.bytes.subarray(0, 20),
    padded,
    glb.bytes.subarray(20 + glb.bytes.readUInt32LE(12)),
  ]);
  edited.writeUInt32LE(edited.length, 8);
  edited.writeUInt32LE(padded.length, 12);
  writeFileSync(path, edited);
  return path;
}

/** Converts a document, or a file, with `levels` as its lower levels. The output must pass the Khronos validator. */
export async function converted(source, { levels = [], ...options } = {}) {
  const folder = scratchFolder();
  const input = typeof source === 'string' ? source : await save(join(folder, 'in.glb'), source);
  const lod = await Promise.all(levels.map((level, index) => save(join(folder, `level${index + 1}.glb`), level)));
  const report = await convert(input, { threads: 1, lod, output: join(folder, 'out.glb'), ...options });
  const glb = openGlb(report.output);
  expect(await validatorErrors(glb.bytes)).toEqual([]);
  return { ...glb, report, codes: report.findings.map(({ code }) => code) };
}

/** Through Pillow where it is installed; else through our decoder, which test/codec checks against Pillow. */
export function decodeMip(dds, mip = 0) {
  return python ? decodeWithPillow(dds, mip) : decodeDds(dds, mip);
}

/** Every texel of the mip has these first channels, to within the error of compression. */
export function expectTexels(dds, expected, { mip = 0, within = 1 } = {}) {
  const { data } = decodeMip(dds, mip);
  const worst = expected.map((value, channel) =>
    data
      .filter((_, at) => at % 4 === channel)
      .reduce((far, found) => (Math.abs(found - value) > Math.abs(far - value) ? found : far)),
  );
  expect(
    worst.map((found, channel) => (Math.abs(found - expected[channel]) <= within ? expected[channel] : found)),
  ).toEqual(expected);
}

export function ddsHeader(dds) {
  const fourCC = dds.toString('latin1', 84, 88);
  const [height, width, mips] = [12, 16, 28].map((offset) => dds.readUInt32LE(offset));
  return { width, height, mips, format: fourCC === 'DX10' ? dds.readUInt32LE(128) : fourCC };
}

export const rounded = (values) => values.map((value) => Math.round(value * 1e4) / 1e4 + 0);
