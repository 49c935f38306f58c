import { ConvertError } from '../../support/errors.js';
import { load } from '../../support/lazy-bytes.js';
import type { ModelFiles } from '../files/model-files.js';
import { isObject, type JsonObject } from './container.js';

/** The files that a glTF names, by the URI as written. One that is missing or may not be read is left out. */
export async function readResources(json: JsonObject, files: ModelFiles): Promise<Record<string, Uint8Array>> {
  const resources: Record<string, Uint8Array> = Object.create(null);
  for (const kind of ['buffer', 'image']) {
    const defs = json[`${kind}s`];
    for (const [index, def] of (Array.isArray(defs) ? defs : []).entries()) {
      if (!isObject(def) || typeof def.uri !== 'string' || /^data:/i.test(def.uri)) continue;
      const wanted = { role: `${kind} ${index}`, reference: def.uri, isUri: true };
      try {
        resources[def.uri] = load((kind === 'buffer' ? files.readData(wanted) : await files.readImage(wanted)).bytes);
      } catch (error) {
        if (!(error instanceof ConvertError)) throw error;
      }
    }
  }
  return resources;
}
