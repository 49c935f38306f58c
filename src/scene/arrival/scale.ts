/** Tells a room that was modelled in another unit than metres. */
import type { Box } from '../../mesh/box.js';
import { formatMetres } from '../../support/text.js';
import { BODY } from './body.js';
import { boxAroundSurfaces, LEVEL, sidesOf, SKY_HEIGHT, type Surface } from './surfaces.js';

/** Microsoft asks for metres and gives no size. A floor outside these is most likely in another unit. */
const [LEAST_METRES, MOST_METRES] = [2, 5000];

/** What a remedy aims at, in metres. */
const HEIGHT = { least: 2.1, usual: 3, most: 8 };
const WIDTH = { least: 4, usual: 10, most: 60 };

/** Millimetres, centimetres and inches taken for metres, and metres taken for those. */
const UNIT_FACTORS = [0.001, 0.01, 100, 1000, 0.0254, 1 / 0.0254];

/** What is unlikely about the size, and the factor that would mend it. */
export interface ScaleDoubt {
  what: string;
  factor: number;
}

export function doubtScale(surfaces: Surface[], canStand: boolean): ScaleDoubt | undefined {
  const box = boxAroundSurfaces(surfaces);
  const [x, height, z] = sidesOf(box);
  const width = Math.max(x, z);
  // A two-sided block has the shape of a room, but one stands on top of it.
  const isOnTop = canStand && box.center[1] < 0;
  if ((height < BODY.height || height > 2 * SKY_HEIGHT) && !isOnTop && isRoom(surfaces, box))
    return { what: `a room ${formatMetres(height)} high`, factor: chooseFactor(height, HEIGHT) };
  if (
    (width > 0 && width < LEAST_METRES) ||
    (width > MOST_METRES && measureLevelArea(surfaces, 'up', -Infinity) >= MOST_METRES ** 2)
  )
    return { what: `${formatMetres(width)} wide`, factor: chooseFactor(width, WIDTH) };
  return undefined;
}

/** A ceiling covers much of it. A two-sided slab has one too, but next to no height. */
function isRoom(surfaces: Surface[], box: Box): boolean {
  const [x, height, z] = sidesOf(box);
  return height > Math.max(x, z) / 20 && measureLevelArea(surfaces, 'down', box.center[1]) > (x * z) / 4;
}

/** The area of the level triangles above a height that are seen from that side. */
function measureLevelArea(surfaces: Surface[], facing: 'up' | 'down', above: number): number {
  let total = 0;
  for (const { isTwoSided, forEachTriangle } of surfaces)
    forEachTriangle(({ corners, normal, area }) => {
      const along = isTwoSided ? Math.abs(normal[1]) : facing === 'up' ? normal[1] : -normal[1];
      if (along >= LEVEL && corners[1] > above) total += area;
    });
  return total;
}

/** That of a mistaken unit, if one gives a likely length. */
function chooseFactor(length: number, { least, usual, most }: typeof HEIGHT): number {
  return UNIT_FACTORS.find((factor) => length * factor >= least && length * factor <= most) ?? usual / length;
}
