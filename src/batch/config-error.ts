/** Says where in a config file a mistake is. */
import { createRequire } from 'node:module';
import type { ParseError } from 'jsonc-parser';

/** The keys and indices that lead to a value. */
export type JsonPath = (string | number)[];

export class ConfigMistake extends Error {
  constructor(
    message: string,
    readonly path: JsonPath,
  ) {
    super(message);
  }
}

/** The line of the value at a path; with no path, that of the first fault of syntax. */
export function findLine(text: string, path?: JsonPath): number {
  const { parseTree, findNodeAtLocation } = createRequire(import.meta.url)(
    'jsonc-parser',
  ) as typeof import('jsonc-parser');
  const faults: ParseError[] = [];
  const root = parseTree(text, faults, { disallowComments: true });
  const offset = (path ? root && findNodeAtLocation(root, path) : faults[0])?.offset ?? 0;
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}
