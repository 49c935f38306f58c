/** Whose fault it is when the Khronos validator rejects an output. */
import type { FileStore } from '../io/files/file-store.js';
import { readAssetSource, type ReadOptions } from '../io/read.js';
import { validateLayout, validateSource } from '../io/validate.js';
import type { GlbLayout } from '../io/write/glb.js';
import type { Finding } from '../support/findings.js';

/**
 * The errors that an output has from its sources. Where none of those is invalid glTF, the fault is ours: then it throws
 * an error that is no `ConvertError`, which is reported as `INTERNAL`.
 */
export async function validateOutput(
  glb: GlbLayout,
  sources: string[],
  options: ReadOptions,
  store: FileStore,
): Promise<Finding[]> {
  const invalid = await validateLayout(glb);
  if (invalid.length === 0) return [];
  for (const path of sources) {
    const source = await readAssetSource(path, options, store);
    if (source && (await validateSource(source)).length > 0)
      return invalid.map((finding) => ({ ...finding, remedy: 'correct it in the source, and export that again' }));
  }
  const [{ place, message }] = invalid;
  throw new Error(`it made invalid glTF, and so wrote nothing (${place}: ${message})`);
}
