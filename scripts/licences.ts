import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A package's name and licence, to ship beside a bundle that holds its code. */
export function licenceOf(name: string): string {
  const folder = join('node_modules', name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry))!;
  return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}
