import { ConvertError } from '../../support/errors.js';

/** The largest texture that graphics cards take. It decodes to 1 GiB. */
export const MAX_IMAGE_PIXELS = 16_384 ** 2;

export function corruptImage(cause: string): ConvertError {
  return new ConvertError('IMAGE_CORRUPT', cause);
}

export function unsupportedImage(cause: string): ConvertError {
  return new ConvertError('IMAGE_UNSUPPORTED', cause);
}
