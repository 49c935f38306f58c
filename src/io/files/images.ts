import { inspectImage, type ImageHeader } from '../../image/decode.js';
import { ConvertError } from '../../support/errors.js';
import { describeImpostor } from './identify.js';

/** The header of an image that is within the limits; otherwise an error that names the image by `subject`. */
export function checkImage(bytes: Uint8Array, subject: string): ImageHeader {
  try {
    return inspectImage(bytes);
  } catch (error) {
    const what = describeImpostor(bytes);
    throw what ? new ConvertError('IMAGE_UNSUPPORTED', `${subject} is ${what}.`) : imageFault(subject, error);
  }
}

/** Puts the image's name in front of a decoder's error. */
export function imageFault(subject: string, error: unknown): unknown {
  if (!(error instanceof ConvertError)) return error;
  return new ConvertError(error.code, `${subject}: ${error.message}. Save it again as PNG or JPEG.`, { cause: error });
}
