// Puts a sample at each node of each sheet that is on or beside its triangles.
import { color, shadeColor } from '../material';
import { faceVector, wordAt } from '../model';
import { hash } from '../random';
import { length, times } from '../vector';
import { CLAIM_BYTES, claimAt, claimGrid } from './claim';
import { LightScene, locate, NONE, sampleAt, Sheet } from './scene';

/** Every square of the grid that a triangle touches then has all four of its samples. */
const RIM: f32 = 1.42;
/** As a share of the spacing. */
const INSET: f32 = 0.08;
/** Walls stand at round numbers, and a sample in the very plane of one would see both its sides. */
const NUDGE_X: f32 = 0.0137;
const NUDGE_Y: f32 = 0.0391;
/** A cell is 2 to this power samples wide. */
const CELL_BITS = 4;

/** `sheets` has an address for each item, and `claims` room for every node. */
export function claimNodes(run: u32, scratch: usize, scene: LightScene, sheets: usize, claims: usize): void {
  const sheet = changetype<Sheet>(wordAt(sheets, run));
  const scale = f32x4(sheet.scaleX, sheet.scaleY, 0, 0);
  claimGrid(
    scene,
    sheet,
    scale,
    f32x4(NUDGE_X, NUDGE_Y, 0, 0),
    sheet.columns,
    sheet.rows,
    RIM,
    claims + sheet.firstNode * CLAIM_BYTES,
  );
}

/** Returns how many samples there are. */
export function numberSamples(claims: usize, count: i32, nodes: usize): u32 {
  let next: u32 = 0;
  for (let n = 0; n < count; n++) store<u32>(nodes + n * 4, claimAt(claims, n).triangle === NONE ? NONE : next++);
  return next;
}

/** `keys` gets a 64-bit number for each sample: from the top, 28 bits for its cell, 12 for its place there, and its own. */
export function placeSamples(
  run: u32,
  scratch: usize,
  scene: LightScene,
  sheets: usize,
  claims: usize,
  keys: usize,
): void {
  const sheet = changetype<Sheet>(wordAt(sheets, run));
  for (let node = 0; node < sheet.columns * sheet.rows; node++) {
    const index = wordAt(scene.nodes, sheet.firstNode + node);
    if (index === NONE) continue;
    const claim = claimAt(claims, sheet.firstNode + node);
    const sample = sampleAt(scene, index);
    sample.sheet = sheet;
    sample.node = node;
    locate(scene, sample, claim.triangle, claim.u, claim.v, INSET * sheet.spacing);

    const spot = (sheet.spacing * sheet.spacing) / (length(faceVector(scene.model, claim.triangle)) + 1e-30);
    shadeColor(scene.model, claim.triangle, claim.u, claim.v, spot);
    v128.store(scene.albedos + index * 16, color);
    v128.store(scene.links + index * 16, i32x4.splat(index));
    store<u64>(keys + index * 8, keyOf(sample.point, sample.normal, sheet.spacing) | index);
  }
}

/** From 0 to 5: the axis that a direction is nearest to, and which way. */
export function sideOf(normal: v128): u32 {
  const x = f32x4.extract_lane(normal, 0);
  const y = f32x4.extract_lane(normal, 1);
  const z = f32x4.extract_lane(normal, 2);
  if (abs(y) >= abs(x) && abs(y) >= abs(z)) return 2 + <u32>(y < 0);
  return abs(x) > abs(z) ? <u32>(x < 0) : 4 + <u32>(z < 0);
}

/** The samples of a cell are near each other and face alike. Their places follow Morton's curve, to keep neighbours close. */
function keyOf(point: v128, normal: v128, spacing: f32): u64 {
  const steps = i32x4.trunc_sat_f32x4_s(f32x4.floor(times(point, 1 / spacing)));
  const x = i32x4.extract_lane(steps, 0);
  const y = i32x4.extract_lane(steps, 1);
  const z = i32x4.extract_lane(steps, 2);
  let cell = hash(reinterpret<u32>(spacing) + sideOf(normal));
  cell = hash(hash(hash(cell + (x >> CELL_BITS)) + (y >> CELL_BITS)) + (z >> CELL_BITS));
  let place: u32 = 0;
  for (let bit = 0; bit < CELL_BITS; bit++)
    place |= (((x >> bit) & 1) | (((y >> bit) & 1) << 1) | (((z >> bit) & 1) << 2)) << (3 * bit);
  return ((<u64>(cell >> 4)) << 36) | ((<u64>place) << 24);
}
