/** Decides which components a baked candidate bakes, and which keep their own maps. */
import { blockAlignedSize } from '../../image/size.js';
import { measureUvArea } from '../../mesh/geometry.js';
import { UNLIT } from '../../scene/materials/describe.js';
import { listSlots } from '../../scene/materials/slots.js';
import { headerOf } from '../../scene/materials/texture-bytes.js';
import { getUvMapping } from '../../scene/materials/uv-mapping.js';
import { memoize, sum } from '../../support/collections.js';
import type { Analysis } from '../analysis.js';
import { measureArea, type Piece, type Surface } from '../surface/surface.js';
import { COVERED, type Allowance } from './budget.js';

/** See-through components take an atlas of their own, which is worth it from this share of the pixels. */
const WORTH_AN_ATLAS = 0.04;
/** With more see-through materials than this, keeping them would leave too few submeshes. */
const MANY_MATERIALS = 12;

/** The texels for a unit of length that a piece's finest map has, at `maxSize`. */
export function measureTexelDensity(piece: Piece, surface: Surface, maxSize: number): number {
  const { geometry, material } = piece;
  const area = measureArea(piece, surface);
  const densities = listSlots(material).map(({ texture, info }) => {
    const mapping = getUvMapping(info);
    const [uvs, image] = [geometry.attributes.get(`TEXCOORD_${mapping.set}`), headerOf(texture)];
    if (!uvs || !image) return 0;
    const { width, height } = blockAlignedSize(image, maxSize);
    return (
      Math.sqrt(
        (measureUvArea(uvs.values, geometry.indices) * Math.abs(mapping.scale[0] * mapping.scale[1]) * width * height) /
          area,
      ) || 0
    );
  });
  return Math.max(0, ...densities);
}

/** Baking knows only the core values, so it would lose these. `fit` has replaced them by then. */
const hasExtensions = ({ material, source }: Piece): boolean =>
  source.primitive.getExtension('KHR_materials_variants') !== null ||
  !!material
    ?.listExtensions()
    .some(({ extensionName }) => extensionName.startsWith('KHR_materials_') && extensionName !== UNLIT);

/**
 * Solids are baked, with what lies flat on them. Glass and cut-outs are baked only where their own maps would be
 * coarser: leaves that all share one image would each need texels of their own.
 */
export function chooseBakedComponents(analysis: Analysis, allowance: Allowance): boolean[] {
  const { surface, components, componentOf, layers, exposure, areas } = analysis;
  const { pieces, pieceOf, indices } = surface;
  const pixels = new Float64Array(components.length);
  const piecesOf = components.map(() => new Set<Piece>());
  let seenArea = 0;
  for (let triangle = 0, last = -1; triangle < areas.length; triangle++) {
    const vertex = indices[3 * triangle];
    pixels[componentOf[vertex]] += exposure.pixels[2 * triangle] + exposure.pixels[2 * triangle + 1];
    seenArea += areas[triangle] * Math.sqrt(exposure.shares[2 * triangle] + exposure.shares[2 * triangle + 1]);
    if (last < 0 || componentOf[vertex] !== componentOf[last] || pieceOf[vertex] !== pieceOf[last])
      piecesOf[componentOf[vertex]].add(pieces[pieceOf[vertex]]);
    last = vertex;
  }

  const bakedDensity = Math.sqrt((COVERED * allowance.texels) / seenArea);
  const gains = memoize((piece: Piece): boolean => {
    const density = measureTexelDensity(piece, surface, allowance.size);
    return density > 0 && density < bakedDensity;
  });
  const clear = [...components.keys()].filter((component) => !layers[component].isSolid && !layers[component].liesFlat);
  const materials = new Set(clear.flatMap((component) => [...piecesOf[component]].map(({ material }) => material)));
  const gaining =
    materials.size > MANY_MATERIALS ? clear : clear.filter((component) => [...piecesOf[component]].some(gains));
  const isWorthIt =
    gaining === clear ||
    sum(gaining, (component) => pixels[component]) > WORTH_AN_ATLAS * sum(pixels, (count) => count);
  const baked = new Set(isWorthIt ? gaining : []);
  const isUnbakeable = memoize(hasExtensions);
  return layers.map(
    ({ isSolid, liesFlat }, component) =>
      (isSolid || liesFlat || baked.has(component)) && ![...piecesOf[component]].some(isUnbakeable),
  );
}
