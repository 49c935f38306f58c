/** A 3MF file is a ZIP archive of parts, by the Open Packaging Conventions. */
import type { Bytes } from '../../support/lazy-bytes.js';
import { invalid, quoted } from '../faults.js';
import { unescape } from '../files/locate.js';
import { decodeText } from '../files/text.js';
import { enforceLimit } from '../limits.js';
import { parseXml } from '../xml/tree.js';
import { ArchiveStore } from '../zip/archive-store.js';
import { listZipEntries, type ZipEntry } from '../zip/entries.js';

/** Names of parts start with a slash or not, may be escaped as URIs are, and have no case. */
export const partKey = (name: string): string => unescape(name).replaceAll('\\', '/').replace(/^\/+/, '').toLowerCase();

export class Package {
  readonly #entries: Map<string, ZipEntry>;
  #byteLength = 0;

  constructor(bytes: Bytes) {
    this.#entries = new Map(listZipEntries(bytes).map((entry) => [partKey(entry.name), entry]));
  }

  has(name: string): boolean {
    return this.#entries.has(partKey(name));
  }

  /** The names of all parts, as keys. */
  list(): string[] {
    return [...this.#entries.keys()];
  }

  readText(name: string): string {
    return decodeText(this.read(name));
  }

  /** For the search for textures, which is that of every format. */
  toStore(root: string): ArchiveStore {
    const store = new ArchiveStore(root, 0);
    store.add([...this.#entries.values()]);
    return store;
  }

  read(name: string): Uint8Array {
    const entry = this.#entries.get(partKey(name));
    if (!entry) throw invalid(`its part ${quoted(name)} is missing`);
    enforceLimit('fileBytes', (this.#byteLength += entry.size), `${quoted(name)} brings the model to`, 'bytes');
    return entry.read();
  }

  findRootModel(): string {
    const links = this.has('_rels/.rels') ? parseXml(this.read('_rels/.rels')).all('Relationship') : [];
    return (
      links.find(({ attributes }) => attributes.Type?.endsWith('/3dmodel'))?.attributes.Target ?? '/3D/3dmodel.model'
    );
  }
}
