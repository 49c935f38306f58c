// Paints a tile of an atlas: the material at each texel, under the light of the lattice.
import { storeColor } from '../../../image/kernel/color';
import { storeTexel } from '../../../image/kernel/data';
import { bump, color, emissive, orm, shade, shadeColor } from '../material';
import { faceVector } from '../model';
import { toUnit } from '../random';
import { STACK_BYTES, useStack } from '../rays';
import { along, length, lerp, normalize, saturate, times } from '../vector';
import { Claim, CLAIM_BYTES, claimAt, claimGrid } from './claim';
import { lightAt, lightLattice, NODE_BYTES, Solution } from './lattice';
import { NONE, Sheet } from './scene';

// What a canvas shows.
/** Colour under light, exposed: one image. */
export const LIT: u32 = 0;
/** The light alone, as linear grey: one image. */
export const SHADE: u32 = 1;
/** The material's colour, ORM, normal and emission, with the light as its occlusion: four images. */
export const SURFACE: u32 = 2;

/** The side of a tile, in texels. */
export const TILE = 64;
/** A lattice goes one node past its tile, to interpolate; and one more all around, to compare. */
const MOST_NODES = (TILE + 3) * (TILE + 3);
export const PAINT_SCRATCH_BYTES: usize = STACK_BYTES + 16 + MOST_NODES * (CLAIM_BYTES + NODE_BYTES);

/** Texels this near to a triangle get values of their own; bilinear filtering reads them. */
const TEXEL_RIM: f32 = 0.99;
const NODE_RIM: f32 = 2.5;
/** The texels that a sample of a map averages. The mip is rounded down, so this picks the nearest. */
const FOOTPRINT: f32 = 2;
/** Values are linear up to here. */
const KNEE: f32 = 0.8;

@unmanaged
export class Canvas {
  size: i32;
  kind: u32;
  /** The address of each image. */
  images: usize;
  /** A byte a texel, set where it was painted. */
  painted: usize;
  exposure: f32;
  /** For `SURFACE`: occlusion darkens the colour, and is not stored. */
  isShadeInColor: bool;
}

@unmanaged
export class Tile {
  sheet: Sheet;
  /** Its texels in the atlas. */
  left: i32;
  top: i32;
  width: i32;
  height: i32;
  /** A point of the chart lies at `density` × it + the origin, in texels from the tile's corner. */
  density: f32;
  originX: f32;
  originY: f32;
  /** The texels from one node of the lattice to the next: a power of 2, up to half a tile. 0 paints without light. */
  stride: i32;
}

export function paintTile(run: u32, scratch: usize, solution: Solution, canvas: Canvas, tiles: Tile): void {
  useStack(scratch);
  const tile = changetype<Tile>(changetype<usize>(tiles) + run * offsetof<Tile>());
  const spare = scratch + STACK_BYTES;
  const claims = spare + 16;
  const nodes = claims + MOST_NODES * CLAIM_BYTES;
  const scene = solution.scene;
  const scale = f32x4(tile.density, tile.density, 0, 0);
  const toMiddles = f32x4(tile.originX - 0.5, tile.originY - 0.5, 0, 0);

  const stride = tile.stride;
  const step: f32 = stride ? 1 / <f32>stride : 0;
  const columns = <i32>(<f32>(tile.width - 1) * step) + 4;
  if (stride) {
    const rows = <i32>(<f32>(tile.height - 1) * step) + 4;
    claimGrid(
      scene,
      tile.sheet,
      times(scale, step),
      along(f32x4(1, 1, 0, 0), toMiddles, step),
      columns,
      rows,
      NODE_RIM,
      claims,
    );
    const corners = f32x4(
      -tile.originX,
      -tile.originY,
      <f32>tile.width - tile.originX,
      <f32>tile.height - tile.originY,
    );
    lightLattice(solution, tile.sheet, claims, columns, rows, times(corners, 1 / tile.density), nodes);
  }

  claimGrid(scene, tile.sheet, scale, toMiddles, tile.width, tile.height, TEXEL_RIM, claims);
  let last = NONE;
  let spot: f32 = 0;
  for (let y = 0; y < tile.height; y++) {
    for (let x = 0; x < tile.width; x++) {
      const claim = claimAt(claims, y * tile.width + x);
      if (claim.triangle === NONE) continue;
      const light = stride ? readLattice(nodes, columns, <f32>x * step + 1, <f32>y * step + 1) : f32x4.splat(1);
      const at = (tile.top + y) * canvas.size + tile.left + x;
      const noise = ditherAt(tile.left + x, tile.top + y);
      store<u8>(canvas.painted + at, 1);
      if (canvas.kind === SHADE) storeTexel(texelOf(canvas, 0, at), toBytes(light, noise));
      else if (canvas.kind === SURFACE)
        paintSurface(solution, canvas, claim, 1 / tile.density, light, noise, at, spare);
      else {
        if (claim.triangle !== last)
          spot = FOOTPRINT / (tile.density * tile.density * length(faceVector(scene.model, claim.triangle)) + 1e-20);
        last = claim.triangle;
        shadeColor(scene.model, claim.triangle, claim.u, claim.v, spot);
        const shown = rollOff(times(f32x4.add(f32x4.mul(color, light), emissive), canvas.exposure));
        storeSrgb(texelOf(canvas, 0, at), dither(shown, noise), f32x4.extract_lane(color, 3), spare);
      }
    }
  }
}

function texelOf(canvas: Canvas, image: i32, at: i32): usize {
  return load<u32>(canvas.images + image * 4) + at * 4;
}

function readLattice(nodes: usize, columns: i32, x: f32, y: f32): v128 {
  const at = <i32>y * columns + <i32>x;
  const across = x - floor(x);
  const upper = lerp(lightAt(nodes, at), lightAt(nodes, at + 1), across);
  return lerp(upper, lerp(lightAt(nodes, at + columns), lightAt(nodes, at + columns + 1), across), y - floor(y));
}

/** The brightest and the darkest channel each approach 1, and the third keeps its place between them, and so the hue. */
function rollOff(value: v128): v128 {
  const next = f32x4.shuffle(value, value, 1, 2, 0, 0);
  const last = f32x4.shuffle(value, value, 2, 0, 1, 0);
  const most = f32x4.extract_lane(f32x4.pmax(value, f32x4.pmax(next, last)), 0);
  if (most <= KNEE) return value;
  const least = f32x4.extract_lane(f32x4.pmin(value, f32x4.pmin(next, last)), 0);
  const spread = (soften(most) - soften(least)) / (most - least + 1e-20);
  return along(f32x4.splat(soften(least)), f32x4.sub(value, f32x4.splat(least)), spread);
}

function soften(value: f32): f32 {
  const over = value - KNEE;
  return over > 0 ? KNEE + ((1 - KNEE) * over) / (over + 1 - KNEE) : value;
}

/** From −½ to ½, by Roberts's R2 sequence, which leaves no clumps. */
function ditherAt(x: i32, y: i32): f32 {
  return toUnit(<u32>x * 0xc13fa9a9 + <u32>y * 0x91e10da5) - 0.5;
}

/** Adds noise of about one step of sRGB, without which a dark gradient would show bands. */
function dither(value: v128, noise: f32): v128 {
  return along(value, times(f32x4.sqrt(f32x4.abs(value)), 0.008), noise);
}

function toBytes(values: v128, noise: f32): v128 {
  return f32x4.replace_lane(along(f32x4.splat(0.98 * noise), saturate(values), 255), 3, 255);
}

function storeSrgb(texel: usize, value: v128, alpha: f32, spare: usize): void {
  v128.store(spare, f32x4.replace_lane(saturate(value), 3, 1));
  inline.always(storeColor(spare, texel, 1));
  store<u8>(texel, <u8>(alpha * 255 + 0.5), 3);
}

function paintSurface(
  solution: Solution,
  canvas: Canvas,
  claim: Claim,
  width: f32,
  light: v128,
  noise: f32,
  at: i32,
  spare: usize,
): void {
  shade(solution.scene.model, claim.triangle, claim.u, claim.v, false, width);
  const openness = min<f32>(f32x4.extract_lane(light, 0), 1) * f32x4.extract_lane(orm, 0);
  const shaded = canvas.isShadeInColor ? dither(times(color, openness), noise) : color;
  storeSrgb(texelOf(canvas, 0, at), shaded, f32x4.extract_lane(color, 3), spare);
  const stored: f32 = canvas.isShadeInColor ? 1 : min<f32>(openness + noise / 256, 1);
  storeTexel(texelOf(canvas, 1, at), toBytes(f32x4.replace_lane(orm, 0, stored), 0));
  storeTexel(texelOf(canvas, 2, at), toBytes(along(f32x4.splat(0.50004), normalize(bump), 0.5), 0));
  storeSrgb(texelOf(canvas, 3, at), emissive, 1, spare);
}
