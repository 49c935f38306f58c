// Slips in the operands, found before anything is written: each would otherwise be taken for a file's name.
import { extname } from 'node:path';
import { isPattern } from '../batch/glob.js';
import { badOption, nearestName } from '../pipeline/option-values.js';
import { flagName } from '../support/text.js';
import { ConvertError } from '../support/errors.js';
import { isAbsent } from '../support/files.js';

/** A misspelt command would start a conversion, with default flags, over an earlier output. */
export function assertNoMisspeltCommand([first]: string[], commands: string[]): void {
  if (!/^[a-z]+$/i.test(first ?? '') || !isAbsent(first)) return;
  const meant = nearestName(first, ['convert', ...commands]);
  if (meant === undefined) return;
  const hint = meant === 'convert' ? 'To convert, give no command: wmr-convert model.glb.' : `Did you mean ${meant}?`;
  throw badOption(`${first} is no command, file or folder. ${hint}`);
}

/** `/fit`, as Windows programs take it, or the long dash that a word processor makes of a hyphen. */
export function assertNoMisspeltFlag(inputs: string[], options: string[]): void {
  for (const input of inputs) {
    const name = /^(?:\/|[\u2010-\u2015\u2212]+)([a-z-]+)(?:$|[:=])/i.exec(input)?.[1].toLowerCase();
    if (!options.some((option) => flagName(option) === name) || !isAbsent(input)) continue;
    throw badOption(`${input} is no file. Did you mean -${name}? Flags start with a hyphen.`);
  }
}

/** `-watch` may wait for a file that is still to be saved. */
export function assertInputsExist(inputs: string[], isWatching: boolean): void {
  const absent = inputs.find((input) => isAbsent(input) && !isPattern(input) && !(isWatching && extname(input)));
  if (absent === undefined) return;
  const hint = absent === inputs.at(-1) && inputs.length > 1 ? ', or put -o before it if it is the output' : '';
  throw new ConvertError(
    'FILE_NOT_FOUND',
    `${absent}: no such file or folder. Check the path${hint}. Nothing was converted.`,
  );
}
