import { compact, countVertices, withAttribute } from '../../mesh/geometry.js';
import { createRawTexture } from '../../scene/materials/pixels.js';
import { listSlots } from '../../scene/materials/slots.js';
import type { Level } from '../../scene/submeshes.js';
import { maxBy } from '../../support/collections.js';
import type { Fitting } from './fitting.js';

const WHITE = { width: 4, height: 4, data: new Uint8Array(64).fill(255) };

const hasMaps = ({ submeshes }: Level): boolean => submeshes.some(({ material }) => listSlots(material).length > 0);

/**
 * Babylon.js loads all levels at once, and drops each when the one above it is ready. A level without maps is ready at
 * once, and the loader then waits for ever for the maps of the level that it has dropped. So the smallest submesh of such
 * a level gets a white map, which changes nothing that shows.
 */
export function addBlankMaps(levels: Level[], { isNamed }: Fitting): void {
  const lastWithMaps = levels.findLastIndex(hasMaps);
  for (const { document, submeshes } of levels.filter((level, index) => index < lastWithMaps && !hasMaps(level))) {
    const free = submeshes.filter(({ node }) => !isNamed(node));
    if (free.length === 0) continue;
    const submesh = maxBy(free, ({ geometry }) => -geometry.indices.length);
    submesh.material = (submesh.material?.clone() ?? document.createMaterial()).setBaseColorTexture(
      createRawTexture(document, 'White', WHITE),
    );
    if (submesh.geometry.attributes.has('TEXCOORD_0')) continue;
    const geometry = compact(submesh.geometry);
    submesh.geometry = withAttribute(geometry, 'TEXCOORD_0', 2, new Float32Array(2 * countVertices(geometry)));
  }
}
