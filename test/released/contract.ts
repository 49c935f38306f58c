import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';

export const releasedFolder = join(projectRoot, 'test', 'released');
export const contract = JSON.parse(readFileSync(join(releasedFolder, 'contract.json'), 'utf8'));

/** A scratch copy of what the release read and wrote: `art/` and `out/`. */
export function copyStored() {
  const folder = scratchFolder();
  cpSync(join(releasedFolder, 'stored'), folder, { recursive: true });
  return folder;
}
