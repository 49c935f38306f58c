import type { ReaderContext } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { invalid, label } from '../faults.js';

/** Decodes mesh by mesh, so that a failure can name the mesh. */
export class DracoReader extends KHRDracoMeshCompression {
  override preread(context: ReaderContext): this {
    const { json, resources } = context.jsonDoc;
    json.meshes?.forEach((mesh, index) => {
      const jsonDoc = { json: { ...json, meshes: [{ primitives: mesh.primitives ?? [] }] }, resources };
      try {
        super.preread({ accessors: context.accessors, jsonDoc } as ReaderContext);
      } catch {
        throw invalid(`${label('mesh', index, mesh.name)}: its Draco data is corrupt, or is not a triangle mesh`);
      }
    });
    return this;
  }
}

/** A new decoder for each file: corrupt data can leave one unusable, and its memory never shrinks. */
export async function dracoDependencies(): Promise<Record<string, unknown>> {
  return { 'draco3d.decoder': await draco.createDecoderModule({ printErr: () => {} }) };
}
