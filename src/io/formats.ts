/** What a file's extension, in lower case, says of it. Reading goes by content; folder runs go by these. */

/** Formats that describe a whole scene. */
export const MODEL_EXTENSIONS: readonly string[] = ['.glb', '.gltf', '.fbx', '.obj'];

/** Formats of one bare mesh. Such a file is often a point cloud, or a copy of the model beside it. */
export const MESH_EXTENSIONS: readonly string[] = ['.stl', '.ply'];

/** ZIP archives that hold COLLADA files, and a list of them. */
export const COLLADA_ARCHIVES: readonly string[] = ['.kmz', '.zae'];

/** Formats that downloads often hold beside one of the others, as a further copy of the same model. */
export const EXCHANGE_EXTENSIONS: readonly string[] = [
  '.dae',
  ...COLLADA_ARCHIVES,
  '.step',
  '.stp',
  '.stpz',
  '.3mf',
  '.iges',
  '.igs',
];

/** Of two files of one name, that of the earlier format is taken. */
export const READ_EXTENSIONS: readonly string[] = [...MODEL_EXTENSIONS, ...MESH_EXTENSIONS, ...EXCHANGE_EXTENSIONS];

export const EXPORT_REMEDY = 'Export the model as GLB, glTF, FBX or OBJ';

const FOREIGN_FORMATS: [what: string, extensions: string[]][] = [
  ['a Blender project', ['.blend']],
  ['a 3ds Max file', ['.max', '.3ds']],
  ['a Maya scene', ['.ma', '.mb']],
  ['a Cinema 4D project', ['.c4d']],
  ['a SketchUp model', ['.skp']],
  ['a USD scene', ['.usd', '.usda', '.usdc', '.usdz']],
  ['a Rhino model', ['.3dm']],
];

/** Model files that cannot be read, each with what it is: `.blend` is `a Blender project`. */
export const FOREIGN_EXTENSIONS: ReadonlyMap<string, string> = new Map(
  FOREIGN_FORMATS.flatMap(([what, extensions]) => extensions.map((extension) => [extension, what] as const)),
);

/** Why a folder run passes over a file that may hold a model, and what to do. Undefined for any other extension. */
export function describeSkipped(extension: string): { what: string; remedy: string } | undefined {
  if (extension === '.zip') return { what: 'a ZIP archive', remedy: 'if it holds a model, convert it by its name' };
  const what = FOREIGN_EXTENSIONS.get(extension);
  return what === undefined ? undefined : { what, remedy: EXPORT_REMEDY.replace('E', 'e') };
}
