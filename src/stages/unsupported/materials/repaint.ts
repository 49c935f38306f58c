/** Gives a material the core values that look nearest to it: as factors where that is enough, and else texel by texel. */
import type { Document, Material, Texture, vec3, vec4 } from '@gltf-transform/core';
import type { RgbaImage } from '../../../codec/types.js';
import { resampleSource } from '../../../image/resample-source.js';
import { largestSize, type Size } from '../../../image/size.js';
import { byteOfLinear, LINEAR_OF_BYTE } from '../../../image/srgb.js';
import { scatter } from '../../../mesh/hash.js';
import type { Layers } from '../../../mesh/tracer/material.js';
import { readsAlpha } from '../../../scene/materials/alpha.js';
import { createRawTexture, workingSize, type PixelOptions } from '../../../scene/materials/pixels.js';
import { listSlots, setCoreMap, type TextureSlot } from '../../../scene/materials/slots.js';
import type { Sources } from '../../../scene/materials/sources.js';
import { removePacking } from '../../../scene/materials/unpack-maps.js';
import { uvMappingKey } from '../../../scene/materials/uv-mapping.js';
import { getOrCreate, sum } from '../../../support/collections.js';
import { INPUTS, readFactors, type Input, type MaterialPoint } from './inputs.js';
import { findNearestCore, OUTPUTS, type CorePoint, type Output } from './nearest-core.js';
import { listSheenExcess } from './sheen.js';

/** The made-up texels that tell what an output depends on. */
const TRIALS = 64;
/** A factor serves where it is this near to the right value at every trial, in the square root of light. */
const TOLERANCE = 0.02;
const WHITE = [1, 1, 1, 1];

/** The map of one input. */
interface InputMap {
  input: Input;
  slot: TextureSlot;
}

export class Repainter {
  readonly #painted = new Map<string, Promise<Texture>>();

  constructor(
    private readonly document: Document,
    private readonly sources: Sources,
    private readonly options: PixelOptions,
  ) {}

  /** Returns what the core values cannot hold, if there is any. */
  async repaint(material: Material): Promise<Layers | undefined> {
    const factors = readFactors(material);
    const maps = listSlots(material).flatMap((slot) =>
      INPUTS.filter((input) => slot.name === `${input}Texture`).map((input): InputMap => ({ input, slot })),
    );
    // Each output is made from the old maps, so none is set until all are made.
    const results = [];
    for (const output of OUTPUTS) results.push({ output, ...(await this.#make(output, factors, maps)) });
    for (const { output, factor, texture, lead } of results) {
      if (texture) {
        removePacking(material);
        const info = setCoreMap(material, output, texture);
        if (info !== lead!.info) info.copy(lead!.info);
      }
      if (output === 'baseColor') material.setBaseColorFactor(factor as vec4);
      else if (output === 'emissive') material.setEmissiveFactor(factor.slice(0, 3) as vec3);
      else material.setRoughnessFactor(factor[1]).setMetallicFactor(factor[2]);
    }
    if (factors.clearcoat[0] === 0 && factors.sheenColor.slice(0, 3).every((value) => value === 0)) return undefined;
    const mean = await this.#average(
      factors,
      maps.filter(({ input }) => /^(sheen|clearcoat)/.test(input)),
    );
    const [[clearcoat], [, clearcoatRoughness]] = [mean.clearcoat, mean.clearcoatRoughness];
    return {
      sheenColor: mean.sheenColor.slice(0, 3),
      sheenExcess: listSheenExcess(mean.sheenRoughness[3]),
      clearcoat,
      clearcoatRoughness,
    };
  }

  /** The factors, with the averages of these maps in them. */
  async #average(factors: MaterialPoint, maps: InputMap[]): Promise<MaterialPoint> {
    const mean = structuredClone(factors);
    for (const map of maps) readTexel(map, await this.#decode(map, { width: 1, height: 1 }), 0, factors, mean);
    return mean;
  }

  async #make(
    output: Output,
    given: MaterialPoint,
    all: InputMap[],
  ): Promise<{ factor: number[]; texture?: Texture; lead?: TextureSlot }> {
    const read = all.filter((map) => dependsOn(output, map, given, all));
    // One image has one place on the UVs, so a map that lies elsewhere counts with its average.
    const lead = (all.find(({ input }) => input === output) ?? read[0])?.slot;
    const maps = read.filter(({ slot }) => uvMappingKey(slot.info) === uvMappingKey(lead.info));
    const factors = await this.#average(
      given,
      read.filter((other) => !maps.includes(other)),
    );

    const factor = fitFactor(
      output,
      factors,
      all.filter((map) => maps.includes(map) || map.input === output),
    );
    if (factor) return { factor };
    const images = maps.map(({ slot, input }) => ({ input, image: this.sources.open(slot.texture) }));
    const size = workingSize(
      largestSize(images.length > 0 ? images.map(({ image }) => image) : [{ width: 4, height: 4 }]),
      this.options,
    );
    const texture = await getOrCreate(this.#painted, this.sources.keyOf([output, factors, images]), async () => {
      const pixels = await Promise.all(maps.map((map) => this.#decode(map, size)));
      return createRawTexture(this.document, output, paint(output, factors, maps, pixels, size));
    });
    return { factor: [...WHITE], texture, lead };
  }

  async #decode({ slot }: InputMap, size: Size): Promise<RgbaImage> {
    const filter = slot.isColor ? ({ kind: 'color', alpha: readsAlpha(slot) } as const) : ({ kind: 'data' } as const);
    const image = this.sources.open(slot.texture);
    const [[pixels]] = await resampleSource(image, [{ filter, sizes: [size] }], false);
    return pixels;
  }
}

const createCorePoint = (): CorePoint => ({
  baseColor: [...WHITE],
  metallicRoughness: [...WHITE],
  emissive: [...WHITE],
});

/** Squared, so that many are dark, where a small offset shows most. */
const trialTexel = (input: Input, trial: number): number[] =>
  WHITE.map((_, channel) => scatter(4 * trial + channel, INPUTS.indexOf(input)) ** 2);

/** The output at each trial, with made-up texels for these maps. */
function runTrials(output: Output, factors: MaterialPoint, maps: InputMap[]): number[][] {
  return Array.from({ length: TRIALS }, (_, trial) => {
    const [point, core] = [{ ...factors }, createCorePoint()];
    for (const { input } of maps) point[input] = trialTexel(input, trial).map((value, c) => value * factors[input][c]);
    findNearestCore(point, core);
    return core[output];
  });
}

function dependsOn(output: Output, map: InputMap, factors: MaterialPoint, all: InputMap[]): boolean {
  const without = runTrials(
    output,
    factors,
    all.filter((other) => other !== map),
  );
  return runTrials(output, factors, all).some((values, trial) => !areNear(values, without[trial]));
}

const areNear = (a: number[], b: number[]): boolean =>
  a.every((value, c) => Math.abs(Math.sqrt(value) - Math.sqrt(b[c])) <= TOLERANCE);

/** The factor that makes the output's present map right, if there is one. */
function fitFactor(output: Output, factors: MaterialPoint, maps: InputMap[]): number[] | undefined {
  const wanted = runTrials(output, factors, maps);
  const hasMap = maps.some(({ input }) => input === output);
  const isRead = (channel: number): boolean =>
    ({ baseColor: true, emissive: channel < 3, metallicRoughness: channel % 3 > 0 })[output];
  const texels = wanted.map((_, trial) =>
    trialTexel(output, trial).map((value, c) => (hasMap && isRead(c) ? value : 1)),
  );
  const factor = WHITE.map((_, c) =>
    Math.min(Number((sum(wanted, (values) => values[c]) / sum(texels, (texel) => texel[c])).toFixed(6)), 1),
  );
  return wanted.every((values, trial) =>
    areNear(
      values,
      texels[trial].map((value, c) => value * factor[c]),
    ),
  )
    ? factor
    : undefined;
}

function readTexel(
  { input, slot }: InputMap,
  { data }: RgbaImage,
  at: number,
  factors: MaterialPoint,
  point: MaterialPoint,
): void {
  const [factor, values] = [factors[input], point[input]];
  for (let c = 0; c < 4; c++)
    values[c] = factor[c] * (slot.isColor && c < 3 ? LINEAR_OF_BYTE[data[at + c]] : data[at + c] / 255);
}

const repeatsLastTexel = ({ data }: RgbaImage, at: number): boolean =>
  data[at] === data[at - 4] &&
  data[at + 1] === data[at - 3] &&
  data[at + 2] === data[at - 2] &&
  data[at + 3] === data[at - 1];

function paint(output: Output, factors: MaterialPoint, maps: InputMap[], pixels: RgbaImage[], size: Size): RgbaImage {
  const [point, core, data] = [
    structuredClone(factors),
    createCorePoint(),
    new Uint8Array(4 * size.width * size.height),
  ];
  const [values, isColor] = [core[output], output !== 'metallicRoughness'];
  for (let at = 0; at < data.length; at += 4) {
    if (at > 0 && pixels.every((image) => repeatsLastTexel(image, at))) {
      for (let c = at; c < at + 4; c++) data[c] = data[c - 4];
      continue;
    }
    for (let n = 0; n < maps.length; n++) readTexel(maps[n], pixels[n], at, factors, point);
    findNearestCore(point, core);
    for (let c = 0; c < 4; c++) data[at + c] = isColor && c < 3 ? byteOfLinear(values[c]) : values[c] * 255 + 0.5;
  }
  return { ...size, data };
}
