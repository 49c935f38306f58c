/** What fitting says of a reduced level. */
import { allowedHoles, type ReducedLevel } from '../../reduce/choose.js';
import type { LevelOrder } from '../../reduce/levels.js';
import type { Reduction } from '../../reduce/reduce.js';
import { countSubmeshTriangles, listParts, type Submesh } from '../../scene/submeshes.js';
import type { Finding } from '../../support/findings.js';
import { counted, formatCount } from '../../support/text.js';
import type { LevelOptions } from './fitting.js';

const MOST_NAMES = 8;

export interface Reduced extends Partial<ReducedLevel> {
  submeshes: Submesh[];
  error: number;
}

/** `before` is its source's triangles, unless the level is new. */
export function describeReduced(
  result: Reduced,
  level: number,
  before: number | undefined,
  { bake, quality }: LevelOptions,
): Finding[] {
  const { submeshes, error, difference, holes = 0, lead, atlases = [], droppedParts, hadNoRoom } = result;
  const findings: Finding[] = [];
  const add = (code: string, severity: Finding['severity'], message: string, more?: Partial<Finding>): void =>
    void findings.push({ code, severity, message, ...more, place: `level ${level}` });

  const after = countSubmeshTriangles(submeshes);
  const within = `with an error of ${(error * 100).toFixed(2)}% of the model's diagonal`;
  if (before === undefined) add('FIT_LEVEL_MADE', 'info', `made a level of ${counted(after, 'triangle')}, ${within}`);
  else
    add('FIT_SIMPLIFIED', 'warning', `simplified ${counted(before, 'triangle')} to ${formatCount(after)}, ${within}`);

  const against = (other: string): string =>
    lead === undefined ? '' : `: ${other}, a draft had ${lead.toFixed(2)} times the visual difference`;
  if (atlases.length > 0) {
    add(
      'FIT_BAKED',
      'info',
      `baked the source's look onto ${counted(atlases.length, 'atlas', 'atlases')}${against('with its UVs kept')}`,
    );
  } else if (hadNoRoom) {
    const message = 'kept the UVs and materials, as atlases of this size have no room for so many triangles';
    add('FIT_NOT_BAKED', 'warning', message, { remedy: 'raise -max-texture-size' });
  } else if (difference) add('FIT_UVS_KEPT', 'info', `kept the UVs and materials${against('baked')}`);

  if (droppedParts)
    add('FIT_PARTS_DROPPED', 'warning', `dropped ${counted(droppedParts, 'small part')} to reach the triangle budget`);
  if (holes > allowedHoles(level)) {
    const byHand = level > 0 ? 'give a level of your own with -lod' : 'remove small parts in your modelling tool';
    const spared = quality === 'fast' ? '-quality fast' : bake === 'never' && '-bake never';
    add('FIT_HOLES', 'warning', `holes show in ${holes.toFixed(1)} of 10,000 pixels, where the source is solid`, {
      value: Number(holes.toFixed(2)),
      limit: allowedHoles(level),
      remedy: `${spared ? `leave out ${spared}` : 'allow more triangles if the target takes them'}, or ${byHand}`,
    });
  }
  return findings;
}

/** It names the nodes of which nothing is left. Others may have lost only some of their components. */
export function describeHiddenParts(
  submeshes: Submesh[],
  { count, isHidden }: Reduction['hidden'],
  { level, ceiling }: LevelOrder,
): Finding {
  const isGone = new Map<string, boolean>();
  let triangle = 0;
  for (const { name, triangles } of submeshes.flatMap(listParts)) {
    let isAllHidden = isGone.get(name) ?? name !== '';
    for (const end = triangle + triangles; triangle < end; triangle++) isAllHidden &&= isHidden(triangle);
    isGone.set(name, isAllHidden);
  }
  const names = [...isGone.keys()].filter((name) => isGone.get(name));
  const more = names.length > MOST_NAMES ? ` and ${formatCount(names.length - MOST_NAMES)} more` : '';
  const named =
    names.length > 0
      ? `, with all of ${names
          .slice(0, MOST_NAMES)
          .map((name) => `"${name}"`)
          .join(', ')}${more}`
      : '';
  return {
    code: 'FIT_HIDDEN_PARTS_REMOVED',
    // The source of an added level still has them.
    severity: ceiling === undefined ? 'warning' : 'info',
    place: `level ${level}`,
    message: `removed ${counted(count, 'part')} that cannot be seen${named}`,
    remedy: ceiling === undefined ? 'to keep one, name its node with -keep' : undefined,
  };
}
