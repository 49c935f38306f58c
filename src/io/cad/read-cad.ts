/** From a STEP or IGES file to a Document: one node for each placed part, and one mesh for all its copies. */
import type { Mesh, Node } from '@gltf-transform/core';
import { basename, dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { groupBy, memoize } from '../../support/collections.js';
import { codeOf, ConvertError } from '../../support/errors.js';
import { load } from '../../support/lazy-bytes.js';
import { IDENTITY, type mat4 } from '../../support/matrix.js';
import { counted } from '../../support/text.js';
import { dropped, invalid, listNames, truncated } from '../faults.js';
import type { LoadedFile, ModelFiles } from '../files/model-files.js';
import { toSingleBytes } from '../files/text.js';
import { enforceLimit, INPUT_LIMITS } from '../limits.js';
import type { ModelOptions } from '../model-options.js';
import { createDocument } from '../polygons/document.js';
import { checkExpansion, setTransform } from '../polygons/node-tree.js';
import { METRES_IN, toModel, type Model } from '../units.js';
import { BodyMeshes } from './bodies.js';
import { readIgesUnit } from './iges-unit.js';
import { OpenCascade, type CadBody, type CadShape } from './open-cascade.js';
import { estimateSize, listExternalFiles, readAssembly, readMainUnit, type Product } from './step-assembly.js';
import { StepRecords } from './step-records.js';

/** One object for all the copies of a part. */
interface Part {
  name: string;
  bodies: CadBody[];
  children: { part: Part; matrix: mat4 }[];
}

export async function readCad(
  format: 'step' | 'iges',
  bytes: Uint8Array,
  files: ModelFiles,
  options: ModelOptions,
): Promise<Model> {
  const library = new OpenCascade(options);
  try {
    if (format === 'iges') {
      const text = toSingleBytes(bytes);
      const millimetres = readIgesUnit(text);
      return toDocument((await library.tessellate('Iges', text)).map(toPart), millimetres, files);
    }
    const records = parseStep(bytes);
    const assembler = new StepAssembler(library, files);
    const parts = await assembler.read(files.path, records);
    if (assembler.missing.size > 0) throw missingParts([...assembler.missing]);
    return toDocument(parts, readMainUnit(records), files);
  } finally {
    await library.close();
  }
}

/** The names of the other files that a STEP file's parts are in. */
export function listPartFiles(bytes: Uint8Array): string[] {
  return [...listExternalFiles(parseStep(bytes)).values()];
}

function parseStep(bytes: Uint8Array): StepRecords {
  const plain = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes) : bytes;
  enforceLimit('textBytes', plain.length, 'the text takes', 'bytes');
  return new StepRecords(toSingleBytes(plain).toString('latin1'));
}

function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: INPUT_LIMITS.textBytes });
  } catch (error) {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE')
      enforceLimit('textBytes', INPUT_LIMITS.textBytes + 1, 'it unpacks to at least', 'bytes');
    throw truncated('the compressed file is cut off or damaged');
  }
}

function toPart({ name, bodies, children }: CadShape): Part {
  return { name, bodies, children: children.map((child) => ({ part: toPart(child), matrix: IDENTITY })) };
}

/** Reads an assembly, and the files that hold its parts. */
class StepAssembler {
  readonly missing = new Set<string>();
  readonly #files = new Map<string, Part[]>();

  constructor(
    readonly library: OpenCascade,
    readonly files: ModelFiles,
  ) {}

  async read(path: string, records: StepRecords): Promise<Part[]> {
    const roots: Part[] = [];
    this.#files.set(path, roots);
    const assembly = readAssembly(records);
    if (!assembly) {
      for (const name of listExternalFiles(records).values()) this.missing.add(name);
      roots.push(...(await this.library.tessellate('Step', records.rewrite(new Map()))).map(toPart));
      return roots;
    }

    const isOnePart = assembly.products.length < 2;
    const shapes = await this.library.tessellate(
      'Step',
      assembly.parts,
      isOnePart ? undefined : estimateSize(records, assembly),
    );
    const byKey = groupBy(shapes, ({ name }) => name);
    const flatten = ({ bodies, children }: CadShape): CadBody[] => [...bodies, ...children.flatMap(flatten)];
    const partOf = memoize(({ name, key }: Product): Part => ({
      name,
      bodies: (byKey.get(key) ?? []).flatMap(flatten),
      children: [],
    }));
    for (const product of assembly.products) {
      const part = partOf(product);
      part.children = product.children.map((child) => ({ part: partOf(child.product), matrix: child.matrix }));
      if (!product.file || part.bodies.length > 0 || part.children.length > 0) continue;
      const tops = await this.#readOther(product.file, dirname(path));
      if (tops.length === 1) Object.assign(part, { bodies: tops[0].bodies, children: tops[0].children });
      else part.children = tops.map((top) => ({ part: top, matrix: IDENTITY }));
    }
    const keys = new Set(assembly.products.map(({ key }) => key));
    roots.push(...assembly.roots.map(partOf), ...shapes.filter(({ name }) => !keys.has(name)).map(toPart));
    return roots;
  }

  async #readOther(reference: string, folder: string): Promise<Part[]> {
    let file: LoadedFile;
    try {
      file = this.files.readData({ role: 'part', reference, folder });
    } catch (error) {
      if (codeOf(error) !== 'RESOURCE_NOT_FOUND') throw error;
      return this.missing.add(reference) && [];
    }
    try {
      return this.#files.get(file.path) ?? (await this.read(file.path, parseStep(load(file.bytes))));
    } catch (cause) {
      throw cause instanceof ConvertError
        ? new ConvertError(cause.code, `${basename(file.path)}: ${cause.message}`, { cause })
        : cause;
    }
  }
}

function missingParts(names: string[]): ConvertError {
  const remedy = 'Put them beside it, or export the assembly as one STEP file';
  return new ConvertError(
    'RESOURCE_NOT_FOUND',
    `it is an assembly, and lacks the ${names.length > 1 ? 'files' : 'file'} of ${counted(names.length, 'part')}: ${listNames(names)}. ${remedy}.`,
  );
}

function toDocument(roots: Part[], millimetresAUnit: number, { name: fileName, report }: ModelFiles): Model {
  checkExpansion(
    roots,
    ({ children }) => children.map(({ part }) => part),
    ({ name }) => name,
  );
  const document = createDocument();
  const meshes = new BodyMeshes(document);
  const empty = new Set<string>();
  const meshOf = memoize(({ name, bodies }: Part): Mesh | null => meshes.build(name || fileName, bodies));
  const build = (part: Part, matrix: mat4): Node[] => {
    const children = part.children.flatMap((child) => build(child.part, child.matrix));
    // A product that is placed nowhere and has no shape is no part: CAD programs list their materials so.
    if (!meshOf(part) && part.children.length === 0 && !roots.includes(part)) empty.add(part.name);
    if (!meshOf(part) && children.length === 0) return [];
    const node = document.createNode(part.name || fileName);
    const holder = setTransform(document, node, matrix).setMesh(meshOf(part));
    for (const child of children) holder.addChild(child);
    return [node];
  };
  const nodes = roots.flatMap((root) => build(root, IDENTITY));
  if (nodes.length === 0)
    throw invalid('the file holds no surface that can be read, and curves and points are not drawn');
  for (const node of nodes) document.getRoot().getDefaultScene()!.addChild(node);
  if (empty.size > 0)
    dropped(report, 'the assembly', `left out parts that have no surface that can be read: ${listNames([...empty])}`);
  if (meshes.incomplete.size > 0)
    dropped(
      report,
      'the assembly',
      `some faces gave no triangles, and leave gaps in ${listNames([...meshes.incomplete])}`,
    );
  return { ...toModel(document, METRES_IN.mm, 'Z'), metresAUnit: millimetresAUnit * METRES_IN.mm };
}
