import {
  Document,
  Extension,
  ExtensionProperty,
  ImageUtils,
  PropertyType,
  type GLTF,
  type IProperty,
  type Nullable,
  type ReaderContext,
  type Texture,
  type WriterContext,
} from '@gltf-transform/core';

export const MSFT_TEXTURE_DDS = 'MSFT_texture_dds';
export const DDS_MIME_TYPE = 'image/vnd-ms.dds';

interface DdsLinkAttributes extends IProperty {
  source: Texture;
}

/** Set on a PNG or JPEG texture, it names the DDS image that stands in for it. */
export class DdsLink extends ExtensionProperty<DdsLinkAttributes> {
  static override EXTENSION_NAME = MSFT_TEXTURE_DDS;
  declare extensionName: typeof MSFT_TEXTURE_DDS;
  declare propertyType: 'DdsLink';
  declare parentTypes: [PropertyType.TEXTURE];

  protected init(): void {
    this.extensionName = MSFT_TEXTURE_DDS;
    this.propertyType = 'DdsLink';
    this.parentTypes = [PropertyType.TEXTURE];
  }

  protected override getDefaults(): Nullable<DdsLinkAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { source: null });
  }

  getSource(): Texture | null {
    return this.getRef('source');
  }

  setSource(dds: Texture | null): this {
    return this.setRef('source', dds);
  }
}

/** The DDS image of a texture: the one it links to, or itself where it has no fallback. */
export function getDds(texture: Texture): Texture | null {
  if (texture.getMimeType() === DDS_MIME_TYPE) return texture;
  return texture.getExtension<DdsLink>(MSFT_TEXTURE_DDS)?.getSource() ?? null;
}

/**
 * `MSFT_texture_dds`: DDS images. A material slot holds either a PNG or JPEG texture with a {@link DdsLink},
 * or a DDS texture itself, which is written without a `source`; set the extension required in that case.
 *
 * ```ts
 * const dds = document.createTexture().setMimeType('image/vnd-ms.dds').setImage(bytes);
 * png.setExtension('MSFT_texture_dds', document.createExtension(MSFTTextureDDS).createLink().setSource(dds));
 * ```
 */
export class MSFTTextureDDS extends Extension {
  static override readonly EXTENSION_NAME = MSFT_TEXTURE_DDS;
  override readonly extensionName = MSFT_TEXTURE_DDS;
  override readonly prereadTypes = [PropertyType.MATERIAL];

  static override register(): void {
    const header = (dds: Uint8Array): DataView => new DataView(dds.buffer, dds.byteOffset, dds.byteLength);
    ImageUtils.registerFormat(DDS_MIME_TYPE, {
      match: (bytes) => bytes.length >= 128 && header(bytes).getUint32(0) === 0x44445320,
      getSize: (dds) => [header(dds).getUint32(16, true), header(dds).getUint32(12, true)],
      getChannels: () => 4,
      getVRAMByteLength: (dds) => dds.length - 128,
    });
  }

  createLink(): DdsLink {
    return new DdsLink(this.document.getGraph());
  }

  /** Runs once images exist and before materials look them up, so it can still point a texture at another. */
  override preread(context: ReaderContext): this {
    const { textures } = context;
    const claimed = new Map<number, number | undefined>();
    const copies = new Map<string, number>();

    for (const def of context.jsonDoc.json.textures ?? []) {
      const dds = ddsIndexOf(def);
      if (dds !== undefined) {
        if (!textures[dds]) throw new Error(`${MSFT_TEXTURE_DDS} names image ${dds}, which does not exist`);
        textures[dds].setMimeType(DDS_MIME_TYPE);
        def.source ??= dds;
      }
      if (def.source === undefined || def.source === dds || !textures[def.source]) continue;

      // The link is set on the image, so an image that goes with several DDS files needs a Texture for each.
      if (!claimed.has(def.source)) claimed.set(def.source, dds);
      if (claimed.get(def.source) !== dds) {
        const pair = `${def.source} ${dds}`;
        if (!copies.has(pair)) copies.set(pair, textures.push(shareImage(textures[def.source])) - 1);
        def.source = copies.get(pair)!;
      }
      if (dds !== undefined && !getDds(textures[def.source])) {
        textures[def.source].setExtension(MSFT_TEXTURE_DDS, this.createLink().setSource(textures[dds]));
      }
    }
    return this;
  }

  read(): this {
    return this;
  }

  write(context: WriterContext): this {
    const images = this.document.getRoot().listTextures();
    for (const def of context.jsonDoc.json.textures ?? []) {
      const image = def.source === undefined ? undefined : images[def.source];
      const dds = image && getDds(image);
      if (!dds) continue;
      (def.extensions ??= {})[MSFT_TEXTURE_DDS] = { source: context.imageIndexMap.get(dds) };
      if (dds === image) delete def.source;
    }
    return this;
  }
}

/** A second Texture over the same bytes, with no DDS link. `encodeGlb` stores such bytes once. */
export function shareImage(texture: Texture): Texture {
  // Not `clone`, which would copy the bytes.
  const shared = Document.fromGraph(texture.getGraph())!.createTexture(texture.getName());
  // eslint-disable-next-line no-restricted-properties -- a stand-in is shared as any image is
  return shared.setMimeType(texture.getMimeType()).setExtras(texture.getExtras()).setImage(texture.getImage());
}

function ddsIndexOf(def: GLTF.ITexture): number | undefined {
  return (def.extensions?.[MSFT_TEXTURE_DDS] as { source?: number } | undefined)?.source;
}
