import { add, axesOf, dot, scale, subtract, type mat4, type vec3 } from './matrix.js';

const SWEEPS = 12;

/**
 * Two matrices with no shear whose product is this one: the first has axes at right angles, and the second only turns.
 * It turns pairs of axes until all are square to each other (Hestenes 1958).
 */
export function splitStretch(matrix: mat4): [outer: mat4, inner: mat4] {
  const axes = axesOf(matrix);
  const turn: vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  for (let step = 0; step < 3 * SWEEPS; step++) {
    const [a, b] = [step % 3, (step + 1) % 3];
    const angle = Math.atan((2 * dot(axes[a], axes[b])) / (dot(axes[a], axes[a]) - dot(axes[b], axes[b]))) / 2 || 0;
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    for (const each of [axes, turn])
      [each[a], each[b]] = [
        add(scale(each[a], cosine), scale(each[b], sine)),
        subtract(scale(each[b], cosine), scale(each[a], sine)),
      ];
  }
  const undone = [0, 1, 2].flatMap((axis) => [...turn.map((each) => each[axis]), 0]);
  return [[...axes.flatMap((axis) => [...axis, 0]), ...matrix.slice(12)] as mat4, [...undone, 0, 0, 0, 1] as mat4];
}
