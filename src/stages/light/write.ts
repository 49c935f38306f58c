/** Brings a bake's patches back to the level, as submeshes. */
import type { Material } from '@gltf-transform/core';
import type { Patch } from '../../light/patches.js';
import { turnOver } from '../../mesh/back-faces.js';
import {
  pickVertices,
  reverseWinding,
  sequence,
  withAttribute,
  withoutAttributes,
  type Geometry,
} from '../../mesh/geometry.js';
import { weld } from '../../mesh/weld.js';
import { joinSubmeshes, type Level, type Submesh } from '../../scene/submeshes.js';
import { groupBy } from '../../support/collections.js';
import type { LevelSurface } from '../fit/surface/read.js';

export interface Dress {
  material: Material;
  /** The attribute that takes the atlas's UVs. */
  semantic: string;
  /** Whether an attribute of the source is no longer read. */
  isUnread: (semantic: string) => boolean;
}

/** Each baked submesh gives way to its patches. Those of one node and material become one. */
export function writePatches(
  level: Level,
  read: LevelSurface,
  patches: Patch[],
  dressOf: (patch: Patch, source: Submesh) => Dress,
): void {
  const ofPieces = groupBy(patches, ({ piece }) => piece);
  const written = new Set<Submesh>();
  level.submeshes = level.submeshes.flatMap((submesh, n) => {
    const { geometry } = read.submeshes[n];
    const isMirrored = read.surface.pieces[n].geometry.indices !== geometry.indices;
    const own = ofPieces.get(n)?.map((patch): Submesh => {
      const dress = dressOf(patch, submesh);
      return { ...submesh, material: dress.material, geometry: toGeometry(geometry, patch, isMirrored, dress) };
    });
    own?.forEach((each) => written.add(each));
    return own?.filter((each) => each.geometry.indices.length > 0) ?? submesh;
  });
  joinSubmeshes(level, (submesh) => (written.has(submesh) ? submesh.material : submesh));
}

function toGeometry(
  source: Geometry,
  { vertices, uvs, isBack }: Patch,
  isMirrored: boolean,
  { semantic, isUnread }: Dress,
): Geometry {
  const corners = sequence(vertices.length);
  const kept = withoutAttributes(source, ...[...source.attributes.keys()].filter(isUnread));
  const picked = pickVertices(kept, vertices, isMirrored ? reverseWinding(corners) : corners);
  return weld(withAttribute(isBack ? turnOver(picked) : picked, semantic, 2, Float32Array.from(uvs)));
}
