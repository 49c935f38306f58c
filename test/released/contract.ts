import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../helpers/command';
import { scratchFolder } from '../helpers/folders';

/** Each release's `contract.json`, with its folder. Oldest first. */
export const RELEASES = ['.', '0.2.0', '0.3.0'].map((name) => {
  const folder = join(projectRoot, 'test', 'released', name);
  return { ...JSON.parse(readFileSync(join(folder, 'contract.json'), 'utf8')), folder };
});

/** A scratch copy of what a release read and wrote: `art/` and `out/`. */
export function copyStored(release = RELEASES[0]) {
  const folder = scratchFolder();
  cpSync(join(release.folder, 'stored'), folder, { recursive: true });
  return folder;
}
