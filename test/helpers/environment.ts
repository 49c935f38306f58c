// What the tests find on this machine. Tests that need something absent are skipped, and say so.
import { describe, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The folder of public test models. */
export const corpus = process.env.WMR_CORPUS;

/** A Python that has Pillow. */
export const python = [process.env.WMR_PYTHON, 'python3', '/usr/bin/python3', 'python'].find(
  (command) => command && spawnSync(command, ['-c', 'import PIL']).status === 0,
);

export const chromium =
  process.env.WMR_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** The folder that .ci/prepare-wine filled. */
export const wine = process.env.WMR_WINE;

function describeIf(found, remedy) {
  return (title, body) => {
    if (found) return describe(title, body);
    process.stderr.write(`Skipped "${title}": ${remedy}.\n`);
    // The body is not run, since it may list files that are not there.
    return describe.skip(title, () => test(remedy, body));
  };
}

export const describeWithCorpus = describeIf(corpus, 'set WMR_CORPUS to the corpus folder');
export const describeWithPillow = describeIf(python, 'install Pillow, or set WMR_PYTHON to a Python that has it');
export const describeWithWine = describeIf(wine, 'run .ci/prepare-wine <folder>, and set WMR_WINE to that folder');
export const describeWithChromium = describeIf(chromium, 'install Chromium, or set WMR_CHROMIUM to its executable');
