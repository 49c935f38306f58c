import type { Texture } from '@gltf-transform/core';
import { getDds } from '../../../extensions/index.js';
import { isPngOrJpeg } from '../../../image/source.js';
import { MaterialSlots } from '../../../scene/materials/material-slots.js';
import { NRM, PACKING_LAYOUTS, type Encoding } from '../../../scene/materials/packings.js';
import type { TextureSlot } from '../../../scene/materials/slots.js';
import { headerOf } from '../../../scene/materials/texture-bytes.js';
import { groupBy } from '../../../support/collections.js';
import type { Finding } from '../../../support/findings.js';
import { formatCount, placeName } from '../../../support/text.js';
import { formatLabel, isBlockAligned, lastMipSide, readTextureDds } from '../dds.js';
import { LIMITS } from '../limits.js';
import { COLOR_SLOTS, listReadLayouts } from '../packings.js';
import { CONVERT, firstOf } from '../../rules/rule.js';
import type { Subject, Target } from '../../target.js';
import { neededOn1709, oldestVersion } from '../headset.js';

const COLOR_ENCODING = { format: 'bc7', srgb: true } as const;

export function* checkTextures({ document }: Subject, target: Target): Iterable<Finding> {
  const findings = document
    .getRoot()
    .listMaterials()
    .flatMap((material, index) => [
      ...checkMaterial(new MaterialSlots(material), placeName('material', material.getName(), index), target),
    ]);
  // Whoever asks for no DDS need not hear that there is none.
  const told = findings.filter(({ code }) => target.textureFormat === 'dds' || !/^(DDS|PACKING)_MISSING$/.test(code));
  // Forty materials with one fault are one finding.
  for (const same of groupBy(told, ({ code, severity, message }) => code + severity + message).values()) {
    yield { ...same[0], place: firstOf(same.map(({ place }) => place!)) };
  }
}

function* checkMaterial(slots: MaterialSlots, material: string, target: Target): Iterable<Finding> {
  const place = (slot: TextureSlot): string => `${material} ${slot.name}`;
  for (const slot of COLOR_SLOTS.flatMap((name) => slots.core(name) ?? [])) {
    yield* checkTexture(slot.texture, COLOR_ENCODING, place(slot), target);
  }
  const unpacked = new Set<TextureSlot>();
  for (const layout of listReadLayouts(target.record)) {
    const slot = slots.packed(layout);
    const reader: Target =
      layout === NRM ? { ...target, record: { ...target.record, platform: 'holographic' } } : target;
    if (slot) yield* checkTexture(slot.texture, layout.encoding, place(slot), reader);
    else if (slots.needs(layout) || isPackedOnlyForOthers(slots, layout.channels)) {
      const message = `no ${layout.slot} in ${layout.extension}`;
      const remedy = `convert with -platform ${target.record.platform} -min-version ${oldestVersion(target.record)}`;
      yield { code: 'PACKING_MISSING', severity: neededOn1709(reader.record), place: material, message, remedy };
      for (const name of layout.replaces) if (slots.core(name)) unpacked.add(slots.core(name)!);
    }
  }
  // Without a packed texture the home reads the core one.
  for (const slot of unpacked) yield* checkSize(slot.texture, place(slot), target);
}

/** A DDS-only file for the other platform has no core slot left to show that it has maps. */
function isPackedOnlyForOthers(slots: MaterialSlots, channels: string[]): boolean {
  return PACKING_LAYOUTS.some(
    (other) =>
      slots.packed(other) &&
      !other.replaces.some((name) => slots.core(name)) &&
      other.channels.some((channel) => channels.includes(channel)) &&
      !PACKING_LAYOUTS.some((own) => own.extension !== other.extension && slots.packed(own)),
  );
}

function* checkTexture(
  texture: Texture,
  wanted: Pick<Encoding, 'format' | 'srgb'>,
  place: string,
  target: Target,
): Iterable<Finding> {
  yield* checkSize(texture, place, target);
  const error = { severity: 'error', place, remedy: CONVERT } as const;
  if (!getDds(texture)) {
    const severity = isPngOrJpeg(texture.getMimeType()) ? neededOn1709(target.record) : 'error';
    yield { ...error, code: 'DDS_MISSING', severity, message: `${texture.getMimeType()} with no DDS` };
    return;
  }
  const dds = readTextureDds(texture);
  if (!dds || dds.format !== wanted.format || dds.srgb !== wanted.srgb) {
    const message = `${dds ? formatLabel(dds) : 'a damaged or uncompressed DDS'}, expected ${formatLabel(wanted)}`;
    // The wrong colour space loads, and only looks wrong.
    yield { ...error, code: 'DDS_FORMAT', severity: dds?.format === wanted.format ? 'warning' : 'error', message };
  }
  if (dds && !isBlockAligned(dds)) {
    yield { ...error, code: 'DDS_NOT_MULTIPLE_OF_4', message: `${dds.width}×${dds.height} px is no multiple of 4` };
  }
  if (dds && lastMipSide(dds) > 4) {
    const value = lastMipSide(dds);
    yield { ...error, code: 'DDS_MIPS', message: `the smallest mip is ${value} px, limit 4`, value, limit: 4 };
  }
}

function* checkSize(texture: Texture, place: string, target: Target): Iterable<Finding> {
  const header = headerOf(getDds(texture) ?? texture);
  const value = header ? Math.max(header.width, header.height) : 0;
  const advised = target.advisedTextureSize;
  if (value <= advised) return;
  const isOver = value > LIMITS.textureSize;
  const limit = isOver ? LIMITS.textureSize : advised;
  yield {
    code: isOver ? 'TEXTURE_SIZE_LIMIT' : 'TEXTURE_SIZE_ADVISED',
    severity: isOver ? 'error' : 'warning',
    place,
    message: `${formatCount(value)} px, ${isOver ? 'limit' : 'advised'} ${formatCount(limit)}`,
    value,
    limit,
    remedy: `convert with -max-texture-size ${advised}`,
  };
}
