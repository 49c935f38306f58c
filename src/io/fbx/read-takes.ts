/** Finds the takes of an FBX file. Version 7 has stacks of layers; version 6 has a section of its own. */
import { getOrCreate, memoize } from '../../support/collections.js';
import type { FindingSink } from '../../support/findings.js';
import { dropped, orLeftOut, quoted } from '../faults.js';
import { enforceLimit, INPUT_LIMITS } from '../limits.js';
import { FBX_TIME_UNIT, type Curve, type LayerBlend } from './babylon.js';
import { isConstant, readCurve, readLegacyCurve } from './curves.js';
import type { FbxObject } from './objects.js';
import { resolveTarget, type FbxScene } from './scene.js';
import { Take, type Channel, type Layer } from './take.js';
import { ROTATION, SCALING } from './transform.js';
import { childOf, childrenOf, numbersOf, textOf, toNumber, type FbxRecord } from './tree.js';

/** By `TimeMode`; 0 where the file has to say. */
const FRAME_RATES = [0, 120, 100, 60, 50, 48, 30, 30, 30 / 1.001, 30 / 1.001, 25, 24, 1000, 24 / 1.001, 0, 96, 72]
  .concat([60 / 1.001, 120 / 1.001]); // prettier-ignore
/** A file whose `TCDefinition` is not 127 counts this many ticks a second. */
const NEWER_TIME_UNIT = 141_120_000;
const LEGACY_PROPERTIES = new Map([['T', 'Lcl Translation'], ['R', ROTATION], ['S', SCALING]]); // prettier-ignore
const [ADDITIVE, OVERRIDE] = [0, 1];

export function readTakes(scene: FbxScene, report: FindingSink): Take[] {
  const reader = new TakeReader(scene, report);
  const takes = scene.isLegacy
    ? reader.records.map((record) => reader.readLegacyTake(record))
    : scene.list('AnimationStack').map((stack) => reader.readStack(stack));
  const moving = takes.filter(({ channels }) => channels.size > 0);
  // Several takes may each play a part of the same curves.
  if (moving.length === 1) reportUnplayedKeys(moving[0], report);
  return takes.filter((take) => {
    const isTooLong = !((take.stop - take.start) * take.frameRate <= INPUT_LIMITS.frames);
    if (isTooLong) dropped(report, placeOf(take), 'it has more frames than the limit, and was left out');
    return !isTooLong;
  });
}

export const placeOf = ({ name }: Take): string => `take ${quoted(name)}`;

function reportUnplayedKeys(take: Take, report: FindingSink): void {
  const [first, last] = rangeOfKeys(listCurves(take).filter((curve) => !isConstant(curve)));
  const slack = 1.5 / take.frameRate;
  if (first > take.start - slack && last < take.stop + slack) return;
  const span = (from: number, to: number): string => `${Number(from.toFixed(2))} to ${Number(to.toFixed(2))} s`;
  const message = `it plays from ${span(take.start, take.stop)}, though its keys run from ${span(first, last)}`;
  const remedy = 'to play them all, widen the time range and export again';
  report({ code: 'INPUT_DROPPED', severity: 'warning', place: placeOf(take), message, remedy });
}

function listCurves(take: Take): Curve[] {
  const channels = [...take.channels.values()].flatMap((properties) => [...properties.values()].flat());
  return channels.flatMap(({ curves }) => curves.filter((curve) => curve !== undefined));
}

function rangeOfKeys(curves: Curve[]): [first: number, last: number] {
  return [
    curves.reduce((least, { keys }) => Math.min(least, keys[0].time), Infinity),
    curves.reduce((most, { keys }) => Math.max(most, keys.at(-1)!.time), -Infinity),
  ];
}

class TakeReader {
  readonly records: FbxRecord[];
  readonly #frameRate: number;
  readonly #ticksASecond: number;
  #keyCount = 0;

  constructor(
    readonly scene: FbxScene,
    readonly report: FindingSink,
  ) {
    const { root, settings } = scene;
    this.records = childrenOf(childOf(root, 'Takes'), 'Take');
    const rates = [
      FRAME_RATES[settings.number('TimeMode') ?? 0],
      settings.number('CustomFrameRate') ?? 0,
      Number(textOf(childOf(childOf(root, 'Version5'), 'Settings'), 'FrameRate')),
    ];
    this.#frameRate = rates.find((rate) => rate >= 1 && rate <= 1000) ?? 30;
    const [timeCode = 127] = numbersOf(childOf(childOf(root, 'FBXHeaderExtension'), 'OtherFlags'), 'TCDefinition');
    this.#ticksASecond = timeCode === 127 || scene.isLegacy ? FBX_TIME_UNIT : NEWER_TIME_UNIT;
  }

  readStack(stack: FbxObject): Take {
    const take = new Take(stack.name, this.#frameRate);
    const sources = stack.inputsOf('AnimationLayer');
    const hasSolo = sources.some((source) => source.number('Solo'));
    for (const [index, source] of sources.entries()) {
      if (source.number('Mute') || (hasSolo && index > 0 && !source.number('Solo'))) continue;
      const weight = source.inputs.find(({ property }) => property === 'Weight')?.object;
      const layer: Layer = index === 0 ? {} : { blend: blendOf(source) };
      if (layer.blend && weight) [layer.weight] = this.#readCurveNode(weight, take, source, 'Weight').curves;
      for (const node of source.inputsOf('AnimationCurveNode')) {
        for (const { object, property } of node.owners) {
          if (!property || object.kind.startsWith('Animation')) continue;
          addChannel(take, object, property, { layer, ...this.#readCurveNode(node, take, object, property) });
        }
      }
    }
    const range = (kind: string): number[] => ['Start', 'Stop'].map((end) => stack.number(kind + end) ?? 0);
    const record = this.records.find(({ values }) => values[0] === stack.name);
    return this.#setRange(take, [range('Local'), numbersOf(record, 'LocalTime'), range('Reference')]);
  }

  readLegacyTake(record: FbxRecord): Take {
    const take = new Take(String(record.values[0] ?? ''), this.#frameRate);
    for (const { values, children } of record.children) {
      const owner = this.scene.find(values[0]);
      if (!owner) continue;
      const channels = children.flatMap((child) => (child.values[0] === 'Transform' ? child.children : [child]));
      for (const channel of channels.filter(({ name }) => name === 'Channel')) {
        const name = String(channel.values[0]);
        const axes = childOf(channel, 'Channel') ? childrenOf(channel, 'Channel') : [channel];
        const curves = axes.map((axis) => this.#tryCurve(take, owner, name, () => readLegacyCurve(axis)));
        const defaults = axes.map((axis) => toNumber(childOf(axis, 'Default')?.values[0]));
        const values = defaults.map((value) => (Number.isFinite(value) ? value : undefined));
        addChannel(take, owner, LEGACY_PROPERTIES.get(name) ?? name, { layer: {}, curves, values });
      }
    }
    return this.#setRange(take, [numbersOf(record, 'LocalTime'), numbersOf(record, 'ReferenceTime')]);
  }

  readonly #curveOf = memoize(({ record }: FbxObject) =>
    readCurve(record, this.scene.file, FBX_TIME_UNIT / this.#ticksASecond, this.#countKeys),
  );

  readonly #countKeys = (count: number): void =>
    enforceLimit('fbxKeys', (this.#keyCount += count), 'its curves have at least', 'keys');

  #readCurveNode(node: FbxObject, take: Take, owner: FbxObject, property: string): Omit<Channel, 'layer'> {
    const channel: Omit<Channel, 'layer'> = { curves: [], values: [] };
    const axisOf = (name: string): number => Math.max('XYZ'.indexOf(/^(?:d\|)?([XYZ])$/.exec(name)?.[1] ?? 'X'), 0);
    for (const [name, { numbers }] of node.own) if (numbers.length === 1) channel.values[axisOf(name)] = numbers[0];
    for (const link of node.inputs.filter(({ object }) => object.kind === 'AnimationCurve')) {
      channel.curves[axisOf(link.property)] ??= this.#tryCurve(take, owner, property, () => this.#curveOf(link.object));
    }
    return channel;
  }

  #tryCurve(take: Take, owner: FbxObject, property: string, read: () => Curve | undefined): Curve | undefined {
    return orLeftOut(this.report, placeOf(take), `a curve of ${quoted(`${owner.name}.${property}`)}`, read);
  }

  /** The first of the ranges, in ticks, that has a length within the limit. Failing that, the range of the keys. */
  #setRange(take: Take, ranges: ArrayLike<number>[]): Take {
    const curves = listCurves(take);
    if (curves.length === 0) take.channels.clear();
    [take.start, take.stop] =
      ranges
        .map((ticks) => [ticks[0] / this.#ticksASecond, ticks[1] / this.#ticksASecond])
        .find(([start, stop]) => stop > start && (stop - start) * take.frameRate <= INPUT_LIMITS.frames) ??
      (curves.length > 0 ? rangeOfKeys(curves) : [0, 0]);
    return take;
  }
}

function addChannel(take: Take, owner: FbxObject, name: string, channel: Channel): void {
  const [object, property] = resolveTarget(owner, name);
  const properties = getOrCreate(take.channels, object, () => new Map<string, Channel[]>());
  getOrCreate(properties, property, () => []).push(channel);
}

function blendOf(layer: FbxObject): LayerBlend {
  const mode = layer.number('BlendMode') ?? ADDITIVE;
  return {
    blended: mode !== OVERRIDE,
    additive: mode === ADDITIVE,
    composeRotation: !layer.number('RotationAccumulationMode'),
    composeScale: !layer.number('ScaleAccumulationMode'),
    weight: (layer.number('Weight') ?? 100) / 100,
  };
}
