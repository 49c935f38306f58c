import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A package's name, licence and notices, to ship beside a bundle that holds its code. */
export function licenceOf(name: string): string {
  const folder = join('node_modules', name);
  const files = readdirSync(folder).filter((entry) => /^(licen[cs]e|notice)/i.test(entry));
  return [name, ...files.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n\n');
}
