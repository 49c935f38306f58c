import { countSubmeshTriangles, type Submesh } from '../../scene/submeshes.js';
import type { Finding } from '../../support/findings.js';
import { counted, formatCount } from '../../support/text.js';
import type { Choice } from '../../reduce/reduce.js';

export interface Reduced extends Partial<Choice> {
  submeshes: Submesh[];
  error: number;
}

/** The findings for a reduced level. `before` is its source's triangles, unless the level is new. */
export function describeReduced(result: Reduced, before: number | undefined): Finding[] {
  const { submeshes, error, difference, rival, atlasCount, droppedParts, hadNoRoom } = result;
  const after = countSubmeshTriangles(submeshes);
  const within = `with an error of ${(error * 100).toFixed(2)}% of the model's diagonal`;
  const findings: Finding[] = [
    before === undefined
      ? {
          code: 'FIT_LEVEL_MADE',
          severity: 'info',
          message: `made a level of ${counted(after, 'triangle')}, ${within}`,
        }
      : {
          code: 'FIT_SIMPLIFIED',
          severity: 'warning',
          message: `simplified ${counted(before, 'triangle')} to ${formatCount(after)}, ${within}`,
        },
  ];
  const against = (other: string): string =>
    rival === undefined ? '' : `: visual difference ${difference!.toFixed(1)}, against ${rival.toFixed(1)} ${other}`;
  if (atlasCount) {
    const message = `baked the source's look onto ${counted(atlasCount, 'atlas', 'atlases')}${against('with its UVs kept')}`;
    findings.push({ code: 'FIT_BAKED', severity: 'info', message });
  } else if (hadNoRoom) {
    const message = 'kept the UVs and materials, as atlases of this size have no room for so many triangles';
    findings.push({ code: 'FIT_NOT_BAKED', severity: 'warning', message, remedy: 'raise -max-texture-size' });
  } else if (difference) {
    findings.push({ code: 'FIT_UVS_KEPT', severity: 'info', message: `kept the UVs and materials${against('baked')}` });
  }
  if (droppedParts) {
    const message = `dropped ${counted(droppedParts, 'small part')} to reach the triangle budget`;
    findings.push({ code: 'FIT_PARTS_DROPPED', severity: 'warning', message });
  }
  return findings;
}
