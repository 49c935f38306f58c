/**
 * Where two boxes meet end to end, the faces between them get no light, and their edges still show as a dotted line. So
 * samples that are shut in take the light of those around them.
 */
import { hashCube } from '../mesh/hash.js';
import { SAMPLE_BYTES } from '../mesh/tracer/kernel.generated.js';
import { luminanceAt, vectorsAt, type Samples } from './samples.js';

/** A dark sample is shut in where its importance is under this, or where most of its rays meet the inside of a solid. */
const LEAST_IMPORTANCE = 1e-4;
/** The sides of the cubes in which light is averaged, in spacings. A sample takes the smallest that has any. */
const CUBES = [2.1, 5.3];

/** `light` has importance in its fourth lane. `direct` is the light of lamps, which buried samples get as part of theirs. */
export function lightBuried(samples: Samples, light: number, direct: number, dark: number, spacing: number): void {
  const { workspace, count, records } = samples;
  const stride = SAMPLE_BYTES / 4;
  // A record starts with its point.
  const points = workspace.floats(records, stride * count);
  const own = vectorsAt(samples, light);
  const ofLamps = vectorsAt(samples, direct);
  const albedos = vectorsAt(samples, samples.albedos);
  const isShown = new Uint8Array(count);
  let buried: number[] = [];
  for (let n = 0; n < count; n++) {
    isShown[n] = Number(own[4 * n + 3] >= LEAST_IMPORTANCE && albedos[4 * n + 3] <= 0.5);
    if (!isShown[n] && luminanceAt(own, n) + luminanceAt(ofLamps, n) < dark) buried.push(n);
  }

  for (const n of buried) own[4 * n + 3] = 0;

  for (const side of CUBES.map((factor) => factor * spacing)) {
    const cubeOf = (n: number): number => hashCube(points, stride * n, side);
    const sums = new Map(buried.map((n) => [cubeOf(n), [0, 0, 0, 0]]));
    for (let n = 0; n < count && sums.size > 0; n++) {
      const sum = isShown[n] && sums.get(cubeOf(n));
      if (!sum) continue;
      const importance = own[4 * n + 3];
      for (let lane = 0; lane < 3; lane++) sum[lane] += importance * (own[4 * n + lane] + ofLamps[4 * n + lane]);
      sum[3] += importance;
    }
    buried = buried.filter((n) => {
      const sum = sums.get(cubeOf(n))!;
      for (let lane = 0; lane < 3 && sum[3] > 0; lane++) own[4 * n + lane] = sum[lane] / sum[3];
      return sum[3] === 0;
    });
  }
}
