import { readFileSync } from 'node:fs';

export const VERSION: string = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;

/** Differs between any two builds whose source differs, even under one version number. */
export function readBuildId(): string {
  return readFileSync(new URL('../build-id.txt', import.meta.url), 'utf8');
}
