import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';

/** A hash of the source and the locked dependencies, by which the batch cache tells one build from another. */
export function computeBuildId(): string {
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' })
    .map((name) => join('src', name).replaceAll(sep, '/'))
    .filter((path) => statSync(path).isFile())
    .sort();
  const hash = createHash('sha256');
  for (const path of [...sources, 'package.json', 'package-lock.json']) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}
