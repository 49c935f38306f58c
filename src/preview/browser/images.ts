import {
  CompressedTexture,
  DataTexture,
  RED_GREEN_RGTC2_Format,
  RGBA_BPTC_Format,
  Texture,
  type CompressedPixelFormat,
  type WebGLRenderer,
} from 'three';
import type { GLTFLoaderPlugin, GLTFParser } from 'three/addons/loaders/GLTFLoader.js';
import { decodeDds, isDds, readDds } from '../../codec/dds/read.js';
import type { BlockFormat } from '../../codec/types.js';

const UPLOADS: Partial<Record<BlockFormat, { extension: string; format: CompressedPixelFormat }>> = {
  bc7: { extension: 'EXT_texture_compression_bptc', format: RGBA_BPTC_Format },
  bc5: { extension: 'EXT_texture_compression_rgtc', format: RED_GREEN_RGTC2_Format },
};

/** Has GLTFLoader take DDS images, and make every image straight from its bytes, with no URL to fetch. */
export function imagePlugin(parser: GLTFParser, renderer: WebGLRenderer): GLTFLoaderPlugin {
  const made = new Map<number, Promise<Texture>>();
  const make = async (image: number): Promise<Texture> => {
    const bytes = new Uint8Array<ArrayBuffer>(
      await parser.getDependency('bufferView', parser.json.images[image].bufferView),
    );
    const texture = isDds(bytes) ? fromDds(bytes, renderer) : await fromFile(bytes);
    texture.needsUpdate = true;
    return texture;
  };
  parser.loadImageSource = async (image) => {
    if (!made.has(image)) made.set(image, make(image));
    return (await made.get(image)!).clone();
  };
  return {
    name: 'MSFT_texture_dds',
    loadTexture(index) {
      const { source, extensions } = parser.json.textures[index];
      return parser.loadTextureImage(index, extensions?.MSFT_texture_dds?.source ?? source, parser.textureLoader);
    },
  };
}

/** The file's own mips, as blocks where the GPU takes them and decoded where it does not. */
function fromDds(bytes: Uint8Array, renderer: WebGLRenderer): Texture {
  const dds = readDds(bytes);
  const upload = dds && dds.width % 4 === 0 && dds.height % 4 === 0 ? UPLOADS[dds.format] : undefined;
  if (dds && upload && renderer.extensions.has(upload.extension)) {
    const mips = dds.mips.map((data, mip) => ({
      data,
      width: Math.max(dds.width >> mip, 1),
      height: Math.max(dds.height >> mip, 1),
    }));
    return new CompressedTexture(mips, dds.width, dds.height, upload.format);
  }
  const mips = Array.from({ length: dds?.mips.length ?? 1 }, (_, mip) => decodeDds(bytes, mip));
  return Object.assign(new DataTexture(mips[0].data, mips[0].width, mips[0].height), { mipmaps: mips });
}

async function fromFile(bytes: Uint8Array<ArrayBuffer>): Promise<Texture> {
  return new Texture(
    await createImageBitmap(new Blob([bytes]), { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }),
  );
}
