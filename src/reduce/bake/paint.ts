import type { TracedModel } from '../../mesh/tracer/model.js';
import { Transfer, type Sampling } from '../../mesh/tracer/transfer.js';

import type { AtlasPlan } from './layout.js';
import { createAtlas, shrinkAtlases, type Atlas } from './materials.js';

/** Paints the source's look onto the planned atlases. A draft has half their side and a ray a texel, which is enough to judge it by. */
export function paintAtlases(source: TracedModel, plan: AtlasPlan, sampling: Sampling | 'draft'): Promise<Atlas[]> {
  const { mesh, layouts, uvs, tangents, maxBytes } = plan;
  return source.workspace.scope(async () => {
    const transfer = new Transfer(source, mesh);
    const atlases: Atlas[] = [];
    for (const layout of layouts) {
      const alphaModes = new Set(Array.from(layout.triangles, (triangle) => mesh.alphaModes[triangle]));
      const images = await (sampling === 'draft'
        ? transfer.bake(layout, layout.size / 2, uvs, tangents, { contrast: Infinity })
        : transfer.bake(layout, layout.size, uvs, tangents, sampling));
      atlases.push(createAtlas(images, [...alphaModes]));
    }
    shrinkAtlases(atlases, maxBytes);
    return atlases;
  });
}
