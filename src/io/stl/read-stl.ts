/** STL, binary and ASCII: loose triangles, which are welded here and given creased normals. */
import type { Document } from '@gltf-transform/core';
import { sequence } from '../../mesh/geometry.js';
import { findInwardTriangles } from '../../mesh/orient.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import { counted } from '../../support/text.js';
import { invalid, repaired } from '../faults.js';
import { isAsciiStl } from '../files/identify.js';
import type { ModelFiles } from '../files/model-files.js';
import { defaultLegacyMaterial } from '../legacy-material/legacy-material.js';
import { smoothUpToCrease, toColors, toNormals } from '../polygons/corner-values.js';
import { buildPolygonDocument } from '../polygons/document.js';
import { weldPoints } from '../polygons/weld-points.js';
import { parseAsciiStl, parseBinaryStl } from './parse-stl.js';

/** The normals that the file states are one a face, and often zero, so they are not read. */
export function readStl(bytes: Uint8Array, files: ModelFiles, options: PixelOptions): Promise<Document> {
  const { positions, faceStarts, solids, colors } = isAsciiStl(bytes)
    ? parseAsciiStl(bytes)
    : parseBinaryStl(bytes, files.report);
  if (positions.length === 0) throw invalid('the file holds no triangles');
  const polygons = { positions, faceStarts, corners: weldPoints(positions, sequence(positions.length / 3)) };
  if (polygons.corners.length === 3 * (faceStarts.length - 1)) windOutward(polygons.positions, polygons.corners, files);
  const attributes = new Map([['NORMAL', toNormals(polygons, undefined, () => smoothUpToCrease)]]);
  if (colors) attributes.set('COLOR_0', toColors(colors, 1));

  const faces = sequence(faceStarts.length - 1);
  const material = defaultLegacyMaterial('default');
  const parts = solids
    .map(({ name, firstFace }, at) => ({
      object: name,
      material,
      faces: faces.subarray(firstFace, solids[at + 1]?.firstFace),
    }))
    .filter((part) => part.faces.length > 0);
  return buildPolygonDocument({ polygons, attributes, parts }, files, options);
}

/** A slicer does not mind which way a closed part is wound, but a renderer then shows only its far walls. */
function windOutward(positions: ArrayLike<number>, corners: Uint32Array, { report }: ModelFiles): void {
  const inward = findInwardTriangles(positions, corners);
  for (const triangle of inward) corners.subarray(3 * triangle + 1, 3 * triangle + 3).reverse();
  if (inward.length > 0)
    repaired(report, 'the STL', `turned ${counted(inward.length, 'triangle')} of closed parts to face outward`);
}
