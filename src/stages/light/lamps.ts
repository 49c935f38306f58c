/** Reads a model's KHR_lights_punctual for the solver. */
import type { Node } from '@gltf-transform/core';
import type { Light } from '@gltf-transform/extensions';
import type { Lamp, Sun } from '../../light/lamps.js';
import { Pose } from '../../scene/pose.js';
import { axesOf, normalize, scale, subtract, transformPoint, type vec3 } from '../../support/matrix.js';
import type { Frame } from '../fit/surface/read.js';
import { LIGHTS } from '../unsupported/lights.js';

/** Those of these nodes that shine, at rest and in the space of a surface. */
export function readLamps(nodes: Node[], { center, diagonal }: Frame): { lamps: Lamp[]; suns: Sun[] } {
  const pose = new Pose();
  const lamps: Lamp[] = [];
  const suns: Sun[] = [];
  for (const node of nodes) {
    const light = node.getExtension<Light>(LIGHTS);
    const color = light && scale(light.getColor().map((value) => Math.max(value, 0)) as vec3, light.getIntensity());
    if (!light || !color?.some((value) => value > 0) || !color.every(Number.isFinite)) continue;
    const world = pose.worldOf(node);
    // A light shines along its −Z.
    const backward = normalize(axesOf(world)[2]);
    if (light.getType() === 'directional') {
      suns.push({ toward: backward, color });
      continue;
    }
    const range = light.getRange();
    const cone = { axis: scale(backward, -1), inner: light.getInnerConeAngle(), outer: light.getOuterConeAngle() };
    lamps.push({
      color,
      position: scale(subtract(transformPoint(world, [0, 0, 0]), center), 1 / diagonal),
      range: range ? range / diagonal : undefined,
      cone: light.getType() === 'spot' ? cone : undefined,
    });
  }
  return { lamps, suns };
}
