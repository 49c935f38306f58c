import { ConvertError } from '../support/errors.js';
import { formatCount } from '../support/text.js';

/** What a model may hold. Each limit is checked before the memory is taken; docs/inputs.md lists them. */
export const INPUT_LIMITS = {
  /** The model and the files that it names, together. */
  fileBytes: 2_000_000_000,
  /** One JSON, MTL, XML or STEP text. A JavaScript string cannot be much longer. */
  textBytes: 500_000_000,
  /** All vertex and animation data, once decompressed. */
  decodedBytes: 2_000_000_000,
  accessorElements: 100_000_000,
  /** An accessor with no buffer view costs the file nothing, so it gets less. */
  unbackedElements: 10_000_000,
  /** Entries of one JSON list: nodes, meshes, accessors. */
  listLength: 1_000_000,
  nodeDepth: 1_000,
  extrasDepth: 100,
  /** Of an OBJ or MTL file. */
  lineLength: 10_000_000,
  polygonCorners: 100_000,
  fbxRecords: 2_000_000,
  fbxValues: 20_000_000,
  /** Of one take: over two hours at 30 frames a second. */
  frames: 250_000,
  /** Of all curves together. Each key is an object, and takes about 200 bytes. */
  fbxKeys: 8_000_000,
  /** Of all takes together, counting each node that moves at each frame. */
  samples: 20_000_000,
  zipEntries: 100_000,
  xmlDepth: 2_000,
  /** Of a COLLADA file, which is held as a tree. */
  xmlElements: 5_000_000,
  /** That a slicer's paint adds to one mesh. A digit of its code can make one. */
  paintedTriangles: 10_000_000,
  /** The nodes that the parts of a 3MF, COLLADA or STEP file come to, once each copy is placed. */
  placedCopies: 200_000,
} as const;

/** The product of two such numbers still fits a float. Larger ones come from damage, and count as not finite. */
export function isModest(value: number): boolean {
  return Math.abs(value) <= 1e18;
}

/** `subject` and `unit` stand on either side of the count: `accessor 3 has`, `elements`. */
export function enforceLimit(limit: keyof typeof INPUT_LIMITS, count: number, subject: string, unit: string): void {
  if (count <= INPUT_LIMITS[limit]) return;
  throw new ConvertError(
    'INPUT_TOO_LARGE',
    `${subject} ${formatCount(count)} ${unit}, over the limit of ${formatCount(INPUT_LIMITS[limit])}. ` +
      'If the file is not damaged, simplify or split the model and export it again.',
  );
}
