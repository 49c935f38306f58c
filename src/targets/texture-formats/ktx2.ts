/** `KHR_texture_basisu`: ETC1S is small in the file, and UASTC is close to the image. */
import { blockAlignedSize, chainBytes, type Size } from '../../image/size.js';
import { countTexels, listMips, type FormatChoice, type ImageUse, type TextureFormat } from './format.js';
import { chooseJpeg } from './jpeg.js';

const MIME_TYPE = 'image/ktx2';
/** The encoder takes no more at once. UASTC is encoded in strips, and so has no limit. */
const MAX_ETC1S_TEXELS = 12_000_000;

/** A viewer transcodes to BC7 or ASTC, at a byte a texel; some take half of that for ETC1S. */
export const KTX2 = {
  mimeType: MIME_TYPE,
  gpuBytes: chainBytes,
  estimateSeconds: (size: Size) => 2e-6 * countTexels(size),
};

const loadEncoder = (): Promise<typeof import('../../codec/ktx2/encode.js')> => import('../../codec/ktx2/encode.js');

function uastc({ isSrgb }: ImageUse): TextureFormat {
  return {
    ...KTX2,
    name: `uastc ${isSrgb}`,
    sizeFor: blockAlignedSize,
    estimateBytes: (size) => 0.7 * countTexels(size),
    async encode(image, { pool, quality }) {
      const { encodeUastc } = await loadEncoder();
      return { bytes: await encodeUastc(listMips(image), { isSrgb, quality }, pool), mimeType: MIME_TYPE };
    },
  };
}

const ETC1S: TextureFormat = {
  ...KTX2,
  name: 'etc1s',
  sizeFor(source, maxSize) {
    const longest = Math.max(source.width, source.height) * Math.sqrt(MAX_ETC1S_TEXELS / countTexels(source));
    return blockAlignedSize(source, Math.min(maxSize, Math.floor(longest)));
  },
  estimateBytes: (size) => 0.12 * countTexels(size),
  async encode({ mipAt }, { pool, quality }) {
    const { encodeEtc1s } = await loadEncoder();
    return { bytes: await encodeEtc1s(mipAt(0), { isSrgb: true, quality }, pool), mimeType: MIME_TYPE };
  },
};

export const chooseKtx2: FormatChoice = (use) => {
  const { kind, size, quality, isExact, isCutout, hasRoom } = use;
  // A block holds only a few colours.
  if (isExact) return chooseJpeg(use);
  // ETC1S mixes channels, and has the encoder's own mips, which lose the coverage of an alpha test.
  if (kind !== 'color' || isCutout) return [uastc(use)];
  const prefersSmall = quality === 'fast' || (quality === 'normal' && !hasRoom);
  return prefersSmall && countTexels(size) <= MAX_ETC1S_TEXELS ? [ETC1S] : [uastc(use), ETC1S];
};
