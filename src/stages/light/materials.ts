import type { Document, Material, Texture } from '@gltf-transform/core';
import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import type { AlphaMode } from '../../mesh/tracer/material.js';
import { UNLIT } from '../../scene/materials/describe.js';
import { setMark } from '../../scene/materials/marks.js';
import type { Features } from '../../targets/target.js';
import { setAtlas } from '../fit/surface/write.js';
import { showAsEmission } from '../unsupported/unlit.js';

/** It shows its texture as it is: unlit, or through emission where the target does not draw that. */
export function createLitMaterial(
  document: Document,
  texture: Texture,
  alphaMode: AlphaMode,
  draws: Features,
): Material {
  const material = document.createMaterial(texture.getName()).setAlphaMode(alphaMode).setMetallicFactor(0);
  setAtlas(setMark(setMark(material, 'baked'), 'lit'), 'baseColor', texture);
  if (!draws.unlit) return showAsEmission(material);
  return material.setExtension(UNLIT, document.createExtension(KHRMaterialsUnlit).createUnlit());
}
