/** What an FBX geometry shows, with its deformers, read once for all the models that share it. */
import type { FindingSink } from '../../support/findings.js';
import { counted } from '../../support/text.js';
import { dropped, orLeftOut } from '../faults.js';
import { readBlendChannels, type BlendChannel } from './blend-shapes.js';
import { readMeshGeometry, type FbxGeometry } from './geometry.js';
import { readNurbsGeometry } from './nurbs.js';
import type { FbxObject } from './objects.js';
import { readSkin, type FbxSkin } from './skins.js';
import { numbersOf } from './tree.js';

export interface Shape extends FbxGeometry {
  /** Those with three corners or more. There is at least one. */
  faces: Int32Array;
  skin?: FbxSkin;
  blends: BlendChannel[];
}

export const SURFACE_TYPES = ['Mesh', 'NurbsSurface', 'TrimNurbsSurface'];
const KNOWN_DEFORMERS = ['Skin', 'BlendShape'];

/** Undefined, with a warning, if it has nothing to draw. */
export function readShape(source: FbxObject, place: string, report: FindingSink): Shape | undefined {
  const isMesh = source.type === 'Mesh';
  const geometry = isMesh ? readMeshGeometry(source.record, place, report) : readSurface(source, place, report);
  if (!geometry) return undefined;
  const { faceStarts, positions } = geometry.polygons;
  const all = new Int32Array(faceStarts.length - 1);
  let count = 0;
  for (let face = 0; face < all.length; face++) if (faceStarts[face + 1] - faceStarts[face] >= 3) all[count++] = face;
  if (count === 0) {
    if (positions.length > 0) dropped(report, place, 'it has points but no faces, and was left out');
    return undefined;
  }
  if (count < all.length)
    dropped(report, place, `left out ${counted(all.length - count, 'face')} of one or two corners`);

  for (const { type } of source.inputsOf('Deformer').filter(({ type }) => !isMesh || !KNOWN_DEFORMERS.includes(type))) {
    const what = type === 'VertexCacheDeformer' ? 'glTF has no vertex cache' : `its ${type} deformer cannot be read`;
    dropped(report, place, `${what}, so it keeps its shape at rest`);
  }
  const faces = all.subarray(0, count);
  if (!isMesh) return { ...geometry, faces, blends: [] };
  if (numbersOf(source.record, 'Smoothness')[0] > 0 && numbersOf(source.record, 'PreviewDivisionLevels')[0] > 0) {
    // Only a note, since ZBrush marks every mesh so.
    const [message, remedy] = [
      'it is marked for subdivision, and is used as it is',
      'for the smooth shape, apply that before exporting',
    ];
    report({ code: 'INPUT_DROPPED', severity: 'info', place, message, remedy });
  }
  const pointCount = positions.length / 3;
  const skin = readSkin(source, pointCount, place, report);
  return { ...geometry, faces, skin, blends: readBlendChannels(source, pointCount, place, report) };
}

function readSurface(source: FbxObject, place: string, report: FindingSink): FbxGeometry | undefined {
  const [whole = source] = source.inputsOf('Geometry', 'NurbsSurface');
  const geometry = orLeftOut(report, place, 'its NURBS surface', () => readNurbsGeometry(whole.record));
  if (geometry && source.type === 'TrimNurbsSurface')
    dropped(report, place, 'its NURBS surface is drawn whole, without its trims');
  return geometry;
}
