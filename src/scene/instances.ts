import type { Node, vec3, vec4 } from '@gltf-transform/core';
import type { InstancedMesh } from '@gltf-transform/extensions';

/** How many times a node draws its mesh. */
export function countInstances(node: Node): number {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  return instancing?.listAttributes()[0]?.getCount() ?? 1;
}

/** The translation, rotation and scale of each instance. */
export function listInstances(node: Node): [vec3, vec4, vec3][] {
  const instancing = node.getExtension<InstancedMesh>('EXT_mesh_gpu_instancing');
  const read = (semantic: string, at: number): number[] | undefined =>
    instancing?.getAttribute(semantic)?.getElement(at, []);
  return Array.from({ length: countInstances(node) }, (_, at) => {
    // Quantised rotations are not quite of unit length.
    const rotation = read('ROTATION', at) ?? [0, 0, 0, 1];
    return [
      (read('TRANSLATION', at) ?? [0, 0, 0]) as vec3,
      rotation.map((value) => value / (Math.hypot(...rotation) || 1)) as vec4,
      (read('SCALE', at) ?? [1, 1, 1]) as vec3,
    ];
  });
}

export const INSTANCING = 'EXT_mesh_gpu_instancing';

export const isInstanced = (node: Node): boolean => node.getExtension(INSTANCING) !== null;
