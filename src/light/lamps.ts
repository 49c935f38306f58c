/** Point, spot and directional lights, in the units of KHR_lights_punctual and the space of a surface. */
import type { Records } from '../mesh/tracer/kernel.generated.js';
import type { TracedModel } from '../mesh/tracer/model.js';
import { scale, type vec3 } from '../support/matrix.js';

export interface Sun {
  toward: vec3;
  /** In lux. */
  color: vec3;
  /** The angle from its middle to its rim. */
  radius?: number;
}

export interface Lamp {
  position: vec3;
  /** In candela. */
  color: vec3;
  range?: number;
  /** For a spot: along its beam, and the angles from that at which it starts to fade and has gone. */
  cone?: { axis: vec3; inner: number; outer: number };
}

/** glTF's lights have no size, and their shadows would be harsh. In metres and in radians. */
const LAMP_RADIUS = 0.02;
const SUN_RADIUS = 0.005;
/** In metres. Authors put a light inside the mesh of its bulb, since viewers draw no shadows. */
const LARGEST_BULB = 0.3;
const NO_CONE = { axis: [0, 0, 0], coneScale: 0, coneOffset: 1 };
const NO_RANGE = 1e9;

export function describeSun({ toward, color, radius = SUN_RADIUS }: Sun): Records['Lamp'] {
  return {
    ...NO_CONE,
    position: toward,
    color: scale(color, 1 / Math.PI),
    range: NO_RANGE,
    radius,
    shell: 0,
    isDistant: 1,
  };
}

/** `metre` is a real one, on the surface. */
export async function describeLamps(model: TracedModel, lamps: Lamp[], metre: number): Promise<Records['Lamp'][]> {
  const positions = Float32Array.from(lamps.flatMap(({ position }) => position));
  // On a small model, neither is a large part of it.
  const radius = Math.min(LAMP_RADIUS * metre, 0.005);
  const shells = await model.probe('probeShell', positions, lamps.length, {
    reach: Math.min(LARGEST_BULB * metre, 0.1),
  });
  return lamps.map(({ position, color, range = NO_RANGE, cone }, n) => ({
    ...{ position, range, radius, isDistant: 0 },
    ...(cone ? describeCone(cone) : NO_CONE),
    color: scale(color, metre ** 2 / Math.PI),
    shell: shells[n] && 1.1 * shells[n] + 1.3 * radius,
  }));
}

function describeCone({ axis, inner, outer }: NonNullable<Lamp['cone']>): typeof NO_CONE {
  const coneScale = 1 / Math.max(Math.cos(inner) - Math.cos(outer), 0.001);
  return { axis, coneScale, coneOffset: -Math.cos(outer) * coneScale };
}
