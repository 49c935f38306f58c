// The one import of sharp. It takes a tenth of a second, so load this file with `import()`.
import { createRequire } from 'node:module';
import type sharpModule from 'sharp';
import { InstallError, messageOf } from '../support/errors.js';

function load(): typeof sharpModule {
  try {
    return createRequire(import.meta.url)('sharp');
  } catch (cause) {
    // sharp's own message is a cause, and then a page of advice.
    const [reason] = messageOf(cause).split(/Possible solutions|Require stack/);
    throw new InstallError(
      'SHARP_UNAVAILABLE',
      `images are read and written by sharp, whose binary does not load (${reason.trim().replace(/\s+/g, ' ')}). ` +
        'Install wmr-convert again on this machine with npm install --include=optional.',
      { cause },
    );
  }
}

export const sharp: typeof sharpModule = load();

// Each image is decoded once, so a cache would only hold on to memory.
sharp.cache(false);
