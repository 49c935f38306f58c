/** The folder for pages that are looked at once. They hold the user's models, so nobody else may read them. */
import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import osTmpdir from 'os-tmpdir';
import { codeOf, ConvertError, messageOf } from '../support/errors.js';
import { statOrNothing } from '../support/files.js';

const KEPT_MS = 24 * 60 * 60 * 1000;

/** A path for a new page. Pages older than a day are cleared first. */
export function choosePagePath(name: string): string {
  try {
    const folder = makePrivateFolder();
    for (const old of readdirSync(folder)
      .filter((each) => each.endsWith('.html'))
      .map((each) => join(folder, each)))
      if (Number(statOrNothing(old)?.mtimeMs) < Date.now() - KEPT_MS) rmSync(old, { force: true });
    return join(folder, `${name.replace(/[^\w-]+/g, '_').slice(0, 60)}-${randomBytes(4).toString('hex')}.html`);
  } catch (cause) {
    const remedy = 'Set TMPDIR or TEMP to a folder that you can write to, or run wmr-convert preview';
    throw new ConvertError(
      'OUTPUT_NOT_WRITABLE',
      `${osTmpdir()}: cannot hold the page (${messageOf(cause)}). ${remedy}.`,
      { cause },
    );
  }
}

function makePrivateFolder(): string {
  // Windows has no user ids, and gives each user a temporary folder of their own.
  const user = process.getuid?.();
  const folder = join(osTmpdir(), user === undefined ? 'wmr-convert' : `wmr-convert-${user}`);
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  // Anyone can put a link or an open folder at that name first.
  const stats = lstatSync(folder);
  const isPrivate = stats.isDirectory() && (user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0));
  return isPrivate ? folder : mkdtempSync(`${folder}-`);
}
