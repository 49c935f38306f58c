import { inspectImage } from '../../image/decode.js';
import { withoutStrayBytes } from '../../image/formats/jpeg-segments.js';
import { ConvertError } from '../../support/errors.js';
import { describeImpostor } from './identify.js';

export interface CheckedImage {
  bytes: Uint8Array;
  mimeType: string;
}

/** An image that is within the limits, with its real type; otherwise an error that names it by `subject`. */
export function checkImage(bytes: Uint8Array, subject: string): CheckedImage {
  try {
    const { mimeType } = inspectImage(bytes);
    return { bytes: mimeType === 'image/jpeg' ? withoutStrayBytes(bytes) : bytes, mimeType };
  } catch (error) {
    const what = describeImpostor(bytes);
    throw what ? new ConvertError('IMAGE_UNSUPPORTED', `${subject} is ${what}.`) : imageFault(subject, error);
  }
}

/** Puts the image's name in front of a decoder's error. */
function imageFault(subject: string, error: unknown): unknown {
  if (!(error instanceof ConvertError)) return error;
  return new ConvertError(error.code, `${subject}: ${error.message}. Save it again as PNG or JPEG.`, { cause: error });
}
