/** Reads a STEP file, and the files that hold its parts. */
import { basename, dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { codeOf, ConvertError } from '../../../support/errors.js';
import { load } from '../../../support/lazy-bytes.js';
import { counted } from '../../../support/text.js';
import { dropped, inFile, invalid, listNames, quoted, truncated } from '../../faults.js';
import type { LoadedFile, ModelFiles } from '../../files/model-files.js';
import { toSingleBytes } from '../../files/text.js';
import { enforceLimit, INPUT_LIMITS } from '../../limits.js';
import type { OpenCascade } from '../open-cascade.js';
import { copyOf, toPart, type Copy, type Part } from '../parts.js';
import { readAssembly, type Assembly } from './assembly.js';
import { listExternalFiles } from './external-files.js';
import { readMainUnit } from './placements.js';
import { StepRecords } from './records.js';
import { readBodies } from './shapes.js';
import { Styles } from './styles.js';
import { BREP_TYPES, Unread } from './unread.js';

/** What Open CASCADE's importer does not give back. */
const LOST_TO_IMPORTER =
  /^(INVISIBILITY|SURFACE_STYLE_TRANSPARENT|CONTEXT_DEPENDENT_OVER_RIDING|TESSELLATED_S|MAPPED_ITEM)/;

export async function readStep(
  bytes: Uint8Array,
  library: OpenCascade,
  files: ModelFiles,
): Promise<{ roots: Copy[]; millimetresAUnit: number }> {
  const records = parseStep(bytes);
  const reader = new StepReader(library, files);
  const roots = await reader.read(files.path, records);
  if (reader.missing.size > 0) throw missingParts([...reader.missing]);
  return { roots, millimetresAUnit: readMainUnit(records) };
}

/** The names of the other files that a STEP file's parts are in. */
export function listPartFiles(bytes: Uint8Array): string[] {
  return [...listExternalFiles(parseStep(bytes)).values()];
}

function parseStep(bytes: Uint8Array): StepRecords {
  const plain = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzip(bytes) : bytes;
  enforceLimit('textBytes', plain.length, 'the text takes', 'bytes');
  return new StepRecords(toSingleBytes(plain));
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

class StepReader {
  readonly missing = new Set<string>();
  readonly #roots = new Map<string, Copy[]>();

  constructor(
    readonly library: OpenCascade,
    readonly files: ModelFiles,
  ) {}

  async read(path: string, records: StepRecords): Promise<Copy[]> {
    const place = path === this.files.path ? 'the STEP file' : `file ${quoted(basename(path))}`;
    const assembly = readAssembly(records);
    if (!assembly || hasOnlyLooseBodies(records, assembly)) return this.#leaveToImporter(path, records, place);
    this.#roots.set(path, assembly.roots);

    const styles = new Styles(records, assembly.contexts);
    for (const [copy, styled] of assembly.styledRecords) copy.styles.unshift(...styles.of(styled));
    const unread = new Unread(records);
    await readBodies(records, assembly, styles, this.library, unread);
    unread.search(assembly, styles);
    const isEmpty = [...assembly.items.keys()].every(({ bodies }) => bodies.length === 0) && assembly.files.size === 0;
    if (isEmpty && unread.types.size > 0 && path === this.files.path)
      throw invalid(`the file holds no surface that can be read, only ${listNames([...unread.types])}`);
    unread.report(this.files.report, place);
    if (assembly.unplaced.length > 0)
      dropped(
        this.files.report,
        place,
        `it does not say where ${listNames(assembly.unplaced)} go, so they are not moved`,
      );

    await this.#addExternalParts(assembly, dirname(path));
    return assembly.roots;
  }

  async #leaveToImporter(path: string, records: StepRecords, place: string): Promise<Copy[]> {
    if (listExternalFiles(records).size > 0)
      throw invalid('its parts are in other files, and it does not place them in a standard way');
    const roots = (await this.library.tessellate('Step', records.bytes)).map((shape) => copyOf(toPart(shape)));
    this.#roots.set(path, roots);
    const lost = records.listTypes().filter((type) => LOST_TO_IMPORTER.test(type));
    const entities = lost.length > 0 ? `, and ${listNames(lost)} are not read` : '';
    dropped(
      this.files.report,
      place,
      `its tree of parts is not standard, so parts or colours may be missing${entities}`,
    );
    return roots;
  }

  async #addExternalParts({ roots, items, files }: Assembly, folder: string): Promise<void> {
    const copies = [...roots, ...[...items.keys()].flatMap((part) => part.copies)];
    const used = new Set(copies.map(({ part }) => part));
    const replacements = new Map<Part, Part>();
    for (const [part, file] of files) {
      if (!used.has(part) || part.bodies.length > 0 || part.copies.length > 0) continue;
      const tops = await this.#readOther(file, folder);
      if (tops.length === 1) replacements.set(part, tops[0].part);
      else part.copies = tops;
    }
    for (const copy of copies)
      if (replacements.has(copy.part)) Object.assign(copy, { name: copy.part.name, part: replacements.get(copy.part) });
  }

  async #readOther(reference: string, folder: string): Promise<Copy[]> {
    let file: LoadedFile;
    try {
      file = this.files.readData({ role: 'part', reference, folder });
    } catch (error) {
      if (codeOf(error) !== 'RESOURCE_NOT_FOUND') throw error;
      return this.missing.add(reference) && [];
    }
    const { path, bytes } = file;
    return this.#roots.get(path) ?? inFile(basename(path), () => this.read(path, parseStep(load(bytes))));
  }
}

/** Old files tie their solids to no product, or only to an aspect of one. */
function hasOnlyLooseBodies(records: StepRecords, { items }: Assembly): boolean {
  const owned = new Set([...items.values()].flat().map(({ record }) => record));
  const bodies = records.list(...BREP_TYPES);
  return bodies.length > 0 && !bodies.some((body) => owned.has(body));
}

function missingParts(names: string[]): ConvertError {
  const remedy = 'Put them beside it, or export the assembly as one STEP file';
  return new ConvertError(
    'RESOURCE_NOT_FOUND',
    `it is an assembly, and lacks the ${names.length > 1 ? 'files' : 'file'} of ${counted(names.length, 'part')}: ${listNames(names)}. ${remedy}.`,
  );
}
