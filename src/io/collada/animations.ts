/** Samples the channels that move a COLLADA file's nodes into glTF animations: one for each clip, or one for all. */
import type { Document, Node } from '@gltf-transform/core';
import { toTrs } from '../../scene/pose.js';
import { groupBy } from '../../support/collections.js';
import { dropped, listNames, orLeftOut, quoted } from '../faults.js';
import type { ModelFiles } from '../files/model-files.js';
import { enforceLimit } from '../limits.js';
import { addSampledTrack } from '../motion/sampled-track.js';
import type { XmlElement } from '../xml/tree.js';
import { nameOf, PLACE, type ColladaFile } from './collada-file.js';
import { Curve } from './curves.js';
import { matrixOfSteps, readSteps } from './transforms.js';

const FRAMES_A_SECOND = 30;
/** A step becomes a ramp of this many seconds. */
const JUMP = 1e-3;
const MEMBERS = new Map(Object.entries({ X: 0, Y: 1, Z: 2, ANGLE: 3 }));

interface Channel {
  node: XmlElement;
  sid: string;
  /** The first of the step's numbers that it sets. */
  offset: number;
  curve: Curve;
}

interface Clip {
  name: string;
  channels: XmlElement[];
  start?: number;
  end?: number;
}

export function addAnimations(
  document: Document,
  file: ColladaFile,
  copies: Map<XmlElement, Node[]>,
  files: ModelFiles,
  keepsStillTracks?: boolean,
): void {
  const lost = new Set<string>();
  let sampleCount = 0;
  for (const clip of listClips(file, files.name)) {
    const place = `animation ${quoted(clip.name)}`;
    const channels = clip.channels.flatMap(({ attributes: { target = '', source } }) => {
      const aim = parseTarget(file, target);
      if (!aim) return lost.add(target) && [];
      const curve = orLeftOut(
        files.report,
        place,
        `the channel ${quoted(target)}`,
        () => new Curve(file, file.find(source, 'sampler')),
      );
      return curve && copies.has(aim.node) ? [{ ...aim, curve }] : [];
    });
    const start = clip.start ?? channels.reduce((least, { curve }) => Math.min(least, curve.times[0]), Infinity);
    const end = clip.end ?? channels.reduce((most, { curve }) => Math.max(most, curve.times.at(-1)!), start);
    const animation = document.createAnimation(clip.name);
    for (const [element, own] of groupBy(channels, ({ node }) => node)) {
      const steps = readSteps(element);
      const times = listSampleTimes(
        own,
        steps.filter(({ kind }) => kind === 'rotate').map(({ sid }) => sid),
        start,
        end,
      );
      enforceLimit(
        'samples',
        (sampleCount += times.length * copies.get(element)!.length),
        'its animations need at least',
        'samples',
      );
      const poses = times.map((time) => {
        for (const { sid, offset, curve } of own) {
          const { values } = steps.find((step) => step.sid === sid)!;
          values.set(curve.at(time).subarray(0, Math.max(values.length - offset, 0)), Math.min(offset, values.length));
        }
        return toTrs(matrixOfSteps(steps));
      });
      for (const node of copies.get(element)!)
        (['translation', 'rotation', 'scale'] as const).forEach((path, at) =>
          addSampledTrack(
            document,
            animation,
            { node, path, times, samples: poses.map((pose) => pose[at]) },
            { report: files.report, place, keepsStillTracks },
          ),
        );
    }
    if (animation.listChannels().length === 0) animation.dispose();
  }
  if (lost.size > 0)
    dropped(files.report, PLACE, `only the transforms of nodes are animated; left out ${listNames([...lost])}`);
}

function listClips(file: ColladaFile, fileName: string): Clip[] {
  const channelsIn = (element: XmlElement | undefined): XmlElement[] =>
    element?.subtree().filter(({ name }) => name === 'channel') ?? [];
  const clips = file.list('animation_clip').map((clip): Clip => {
    const [start, end] = [clip.attributes.start, clip.attributes.end].map((time) =>
      Number.isFinite(Number(time)) ? Number(time) : undefined,
    );
    const channels = clip
      .all('instance_animation')
      .flatMap(({ attributes }) => channelsIn(file.find(attributes.url, 'animation')));
    return { name: nameOf(clip), channels, ...(end! > (start ?? 0) && { start, end }) };
  });
  if (clips.some(({ channels }) => channels.length > 0)) return clips;
  // Blender writes several actions as channels that have the same targets.
  const seen = new Map<string | undefined, number>();
  const turnOf = ({ attributes: { target } }: XmlElement): number =>
    seen.set(target, (seen.get(target) ?? 0) + 1).get(target)!;
  return [...groupBy(file.list('channel'), turnOf)].map(([turn, channels]) => ({
    name: turn > 1 ? `${fileName} ${turn}` : fileName,
    channels,
  }));
}

/** `Arm/rotateX.ANGLE`, `Arm/location(1)`, `Arm/transform(3)(0)`, which is a column and then a row, or `Arm/transform`. */
function parseTarget(file: ColladaFile, target: string): Omit<Channel, 'curve'> | undefined {
  const [, id, sid, member, first, second] = /^(.+)\/([^/.(]+)(?:\.(\w+)|\((\d+)\)(?:\((\d+)\))?)?$/.exec(target) ?? [];
  const node = file.find(id, 'node');
  const offset = member ? MEMBERS.get(member.toUpperCase()) : Number(first ?? 0) + 4 * Number(second ?? 0);
  return node && offset !== undefined && readSteps(node).some((step) => step.sid === sid)
    ? { node, sid, offset }
    : undefined;
}

/** The keys themselves, and frames between them where glTF's straight blend would differ: on curves and in turns by an angle. */
function listSampleTimes(channels: Channel[], turning: (string | undefined)[], start: number, end: number): number[] {
  const times = new Set([start, end]);
  for (const { curve } of channels)
    curve.times.forEach((time, key) => {
      times.add(time);
      if (curve.modes[key - 1] === 'STEP') times.add(time - JUMP);
    });
  if (
    channels.some(
      ({ sid, curve }) => turning.includes(sid) || curve.modes.some((mode) => mode === 'BEZIER' || mode === 'HERMITE'),
    )
  ) {
    const frames = Math.ceil((end - start) * FRAMES_A_SECOND);
    enforceLimit('frames', frames, 'an animation has', 'frames');
    for (let frame = 1; frame < frames; frame++) times.add(start + frame / FRAMES_A_SECOND);
  }
  return [...times].filter((time) => time >= start && time <= end).sort((a, b) => a - b);
}
