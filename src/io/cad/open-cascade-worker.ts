/** The thread on which Open CASCADE runs. */
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import type { CadBody, CadJob, CadShape } from './open-cascade.js';

interface ImportedNode {
  name: string;
  meshes: number[];
  children: ImportedNode[];
}

interface ImportedMesh extends Pick<CadBody, 'name' | 'color'> {
  attributes: { position: { array: number[] }; normal?: { array: number[] } };
  index: { array: number[] };
  brep_faces: CadBody['faces'];
}

type Importer = (
  bytes: Uint8Array,
  parameters: object,
) => { success: boolean; root: ImportedNode; meshes: ImportedMesh[] };
type Library = (hooks: object) => Promise<Record<`Read${CadJob['format']}File`, Importer>>;

const silence = (): void => {};
const library = await (createRequire(import.meta.url)('occt-import-js') as Library)({
  print: silence,
  printErr: silence,
});

function toBody({ name, color, attributes, index, brep_faces: faces }: ImportedMesh): CadBody {
  const [positions, indices] = [new Float64Array(attributes.position.array), new Uint32Array(index.array)];
  return {
    name,
    color,
    faces,
    positions,
    indices,
    normals: attributes.normal && new Float32Array(attributes.normal.array),
  };
}

parentPort!.on('message', ({ format, bytes, deflection }: CadJob) => {
  const { success, root, meshes } = library[`Read${format}File`](bytes, { linearUnit: 'millimeter', ...deflection });
  const toShape = ({ name, meshes: own, children }: ImportedNode): CadShape => ({
    name,
    bodies: own.map((index) => toBody(meshes[index])),
    children: children.map(toShape),
  });
  parentPort!.postMessage(success ? root.children.map(toShape) : []);
});
