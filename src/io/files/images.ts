import { inspectImage } from '../../image/decode.js';
import { withoutStrayBytes } from '../../image/formats/jpeg-segments.js';
import { RAW_MIME_TYPE } from '../../image/formats/raw.js';
import { rememberHeader, type ImageHeader } from '../../image/formats/sniff.js';
import { release } from '../../support/bytes.js';
import { ConvertError } from '../../support/errors.js';
import { borrow, isLazy, LazyBytes, load, type Bytes } from '../../support/lazy-bytes.js';
import { describeImpostor } from './identify.js';

export interface CheckedImage {
  bytes: Bytes;
  mimeType: string;
}

/** An image that is within the limits, with its real type; otherwise an error that names it by `subject`. */
export function checkImage(stored: Bytes, subject: string): CheckedImage {
  return borrow(stored, (loaded) => {
    const header = inspect(loaded, subject);
    const { mimeType } = header;
    const tidy = mimeType === 'image/jpeg' ? withoutStrayBytes(loaded) : loaded;
    if (!isLazy(stored)) return { bytes: tidy, mimeType };
    // Raw pixels are decoded as a view of their bytes, which therefore have to stay.
    if (mimeType === RAW_MIME_TYPE) return { bytes: load(stored), mimeType };
    const bytes =
      tidy === loaded
        ? stored
        : new LazyBytes(tidy.length, (start, end) => borrow(stored, withoutStrayBytes).subarray(start, end));
    if (tidy !== loaded) release(tidy);
    rememberHeader(bytes, header);
    return { bytes, mimeType };
  });
}

function inspect(bytes: Uint8Array, subject: string): ImageHeader {
  try {
    return inspectImage(bytes);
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
