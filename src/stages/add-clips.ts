import {
  MathUtils,
  type Animation,
  type AnimationSampler,
  type Document,
  type Node,
  type Transform,
} from '@gltf-transform/core';
import { createAccessor, readFloats } from '../scene/accessors.js';
import { listTracksOf, mapTrack, type Track } from '../scene/animation/tracks.js';
import { listLevelNodes } from '../scene/levels.js';
import { restValue } from '../scene/pose.js';
import { memoize } from '../support/collections.js';
import { ConvertError } from '../support/errors.js';
import type { StageOptions } from '../support/findings.js';
import {
  IDENTITY,
  invert,
  multiply,
  multiplyQuaternions,
  transformVector,
  type mat4,
  type vec3,
  type vec4,
} from '../support/matrix.js';
import { counted } from '../support/text.js';
import { matchNodes } from './clips/match-nodes.js';
import { nameClips, type Clip } from './clips/names.js';

export type { Clip };

const REMEDY = 'export both from the same skeleton';

export interface AddClipsOptions extends StageOptions {
  /** @deprecated Gives every clip `isOptional`. */
  isLenient?: boolean;
}

/**
 * Adds the animations of other documents, matching their nodes to the model's by name, and by path and order where names repeat.
 *
 * ```ts
 * await document.transform(addClips([{ fileName: 'hero@Walk.glb', document: walk }]));
 * ```
 */
export function addClips(clips: Clip[], { onFinding, isLenient }: AddClipsOptions = {}): Transform {
  return function addClips(document: Document): void {
    const matchesOf = memoize((clip: Document) => matchNodes(clip, document));
    const taken = document
      .getRoot()
      .listAnimations()
      .map((animation) => animation.getName());
    for (const { source, name, clip } of nameClips(clips, taken)) {
      const { fileName, isOptional = isLenient } = clip;
      const { targets, doubtful } = matchesOf(clip.document);
      const tracks = listBestTracks(clip.document, source);
      const pairs = tracks.map((track) => ({
        track,
        nodes: (targets.get(track.node) ?? []).filter((node) => canDrive(track, node)),
      }));
      const lost = [...new Set(pairs.filter(({ nodes }) => nodes.length === 0).map(({ track }) => track.node))];
      const listed = listNames(lost);
      if (pairs.every(({ nodes }) => nodes.length === 0)) {
        const cause = `the clip ${fileName} moves no node of the model, which has no ${listed}`;
        if (!isOptional) throw new ConvertError('CLIP_UNMATCHED', `${cause}. Export both from the same skeleton.`);
        onFinding?.({
          code: 'CLIP_UNMATCHED',
          severity: 'warning',
          message: `${cause}, and is left out`,
          remedy: REMEDY,
        });
        continue;
      }

      const animation = document.createAnimation(name);
      const matched = pairs.flatMap(({ track, nodes }) =>
        nodes.map((node) => copyTrack(document, animation, track, node)),
      );
      // A clip that only holds the model's own pose still needs one channel.
      for (const { channel } of matched.filter(holdsRestPose).slice(matched.every(holdsRestPose) ? 1 : 0)) {
        channel.getSampler()!.dispose();
        channel.dispose();
      }
      const place = `clip "${name}"`;
      onFinding?.({ code: 'CLIP_ADDED', severity: 'info', place, message: `added from ${fileName}` });
      const guessed = tracks.map(({ node }) => node).filter((node) => doubtful.has(node));
      if (guessed.length > 0)
        onFinding?.({
          code: 'CLIP_NODES_AMBIGUOUS',
          severity: 'warning',
          place,
          message: `the model has more or fewer nodes named ${listNames(guessed)} than the clip; matched them in order`,
          remedy: 'give the nodes names of their own, and export both again',
        });
      if (lost.length === 0) continue;
      const message = `left out the channels of ${counted(lost.length, 'node')} that the model does not have: ${listed}`;
      onFinding?.({
        code: 'CLIP_CHANNELS_DROPPED',
        severity: 'warning',
        place,
        message,
        remedy: REMEDY,
      });
    }
  };
}

/** A clip that has been converted repeats its tracks for each lower level. */
function listBestTracks(document: Document, animation: Animation): Track[] {
  const [best, ...lower] = listLevelNodes(document);
  const copies = new Set(lower.flat());
  for (const node of best) copies.delete(node);
  return listTracksOf(animation).filter(({ node }) => !copies.has(node));
}

function listNames(nodes: Node[]): string {
  const names = [...new Set(nodes.map((node) => `"${node.getName()}"`))];
  return names.slice(0, 4).join(', ') + (names.length > 4 ? ` and ${names.length - 4} more` : '');
}

const countTargets = (node: Node): number => node.getMesh()?.listPrimitives()[0]?.listTargets().length ?? 0;

const canDrive = (track: Track, node: Node): boolean =>
  track.path !== 'weights' || countTargets(track.node) === countTargets(node);

function copyTrack(
  document: Document,
  animation: Animation,
  { channel: from, node: source, path }: Track,
  node: Node,
): Track {
  const old = from.getSampler()!;
  const [input, output] = [old.getInput()!, old.getOutput()!].map((values) =>
    createAccessor(document, values.getElementSize(), readFloats(values)),
  );
  const sampler = document
    .createAnimationSampler()
    .setInput(input)
    .setOutput(output)
    .setInterpolation(old.getInterpolation());
  const channel = document.createAnimationChannel().setSampler(sampler).setTargetNode(node).setTargetPath(path);
  const track = { animation: animation.addSampler(sampler).addChannel(channel), channel, node, path };
  const change = adaptToParent(source, node, path);
  if (change) {
    mapTrack(document, track, change);
    sampler.dispose();
  }
  return track;
}

/**
 * Exporters put a change of units or of the up axis on different nodes. So translations are brought to the parent's scale
 * in the model, and the top joint also to its parent's turn.
 */
function adaptToParent(source: Node, node: Node, path: Track['path']): ((element: number[]) => number[]) | undefined {
  const [from, to] = [source, node].map((own) => (own.getParentNode()?.getWorldMatrix() ?? IDENTITY) as mat4);
  const between = multiply(invert(to) ?? IDENTITY, from);
  const [turn, sizes]: [vec4, vec3] = [
    [0, 0, 0, 1],
    [1, 1, 1],
  ];
  MathUtils.decompose(between, [0, 0, 0], turn, sizes);
  const isTurned = Math.abs(turn[3]) < 0.999 && !isUnderJoint(node);
  if (path === 'rotation') return isTurned ? (element) => multiplyQuaternions(turn, element as vec4) : undefined;
  if (path !== 'translation') return undefined;
  if (isTurned) return (element) => transformVector(between, element as vec3);
  // A joint's scale at rest may be part of a pose, but no pose is as far off as two units are.
  const factor = Math.abs(sizes[0]);
  return factor > 2 || (factor > 0 && factor < 0.5) ? (element) => element.map((value) => value * factor) : undefined;
}

/** Without a skin, any node counts as a joint but for the root. */
function isUnderJoint(node: Node): boolean {
  const isJoint = (own: Node): boolean => own.listParents().some(({ propertyType }) => propertyType === 'Skin');
  const parent = node.getParentNode();
  return !!parent && (isJoint(parent) || (!isJoint(node) && !!parent.getParentNode()));
}

function holdsRestPose({ channel, node, path }: Track): boolean {
  const sampler: AnimationSampler = channel.getSampler()!;
  const rest = restValue(node, path);
  return readFloats(sampler.getOutput()!).every((value, at) => Math.abs(value - rest[at % rest.length]) < 1e-6);
}
