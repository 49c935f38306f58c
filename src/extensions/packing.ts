import {
  Extension,
  ExtensionProperty,
  PropertyType,
  TextureChannel,
  TextureInfo,
  type GLTF,
  type IProperty,
  type Nullable,
  type ReaderContext,
  type Texture,
  type WriterContext,
} from '@gltf-transform/core';

export type PackedSlot =
  | 'occlusionRoughnessMetallicTexture'
  | 'roughnessMetallicOcclusionTexture'
  | 'normalTexture'
  | 'normalRoughnessMetallicTexture';

type PackingAttributes = IProperty & Record<PackedSlot, Texture> & Record<`${PackedSlot}Info`, TextureInfo>;

const { R, G, B, A } = TextureChannel;

/** What the two packing extensions share: a material property that is nothing but named texture slots. */
export abstract class Packing<Name extends PackedSlot = PackedSlot> extends ExtensionProperty<PackingAttributes> {
  /**
   * The images that `packTextures` made of the material's core maps. While a slot still holds one of them, the core
   * maps are the truth, and `compressTextures` packs them afresh. It is not written to a file.
   */
  readonly derivedImages = new WeakSet<object>();

  abstract listSlots(): readonly Name[];

  protected override getDefaults(): Nullable<PackingAttributes> {
    const slots = this.listSlots().flatMap((slot) => [
      [slot, null],
      [`${slot}Info`, new TextureInfo(this.graph, `${slot}Info`)],
    ]);
    return Object.assign(super.getDefaults(), Object.fromEntries(slots));
  }

  getTexture(slot: Name): Texture | null {
    return this.getRef(slot as PackedSlot);
  }

  /** The slot's sampler and UV set; null while the slot is empty. */
  getTextureInfo(slot: Name): TextureInfo | null {
    return this.getTexture(slot) && this.getRef(`${slot as PackedSlot}Info`);
  }

  setTexture(slot: Name, texture: Texture | null): this {
    const alpha = slot === 'normalRoughnessMetallicTexture' ? A : 0;
    const blue = slot === 'normalTexture' ? 0 : B;
    return this.setRef(slot as PackedSlot, texture, { channels: R | G | blue | alpha });
  }
}

type PackingDef = Partial<Record<PackedSlot, GLTF.ITextureInfo>>;

/** Reads and writes just before meshes, so that the texture extensions, which run last, see its textures. */
export abstract class PackingExtension<Property extends Packing> extends Extension {
  override readonly prereadTypes = [PropertyType.MESH];
  override readonly prewriteTypes = [PropertyType.MESH];

  abstract createPacking(): Property;

  override preread(context: ReaderContext): this {
    const { materials = [], textures = [] } = context.jsonDoc.json;
    materials.forEach((materialDef, index) => {
      const def = materialDef.extensions?.[this.extensionName] as PackingDef | undefined;
      if (!def) return;
      const packing = this.createPacking();
      for (const slot of packing.listSlots()) {
        const infoDef = def[slot];
        const texture = infoDef && context.textures[textures[infoDef.index]?.source ?? -1];
        if (!texture) continue;
        packing.setTexture(slot, texture);
        context.setTextureInfo(packing.getTextureInfo(slot)!, infoDef);
      }
      context.materials[index].setExtension(this.extensionName, packing);
    });
    return this;
  }

  override prewrite(context: WriterContext): this {
    for (const [material, index] of context.materialIndexMap) {
      const packing = material.getExtension<Packing>(this.extensionName);
      if (!packing) continue;
      const def: PackingDef = {};
      for (const slot of packing.listSlots()) {
        const texture = packing.getTexture(slot);
        if (texture) def[slot] = context.createTextureInfoDef(texture, packing.getTextureInfo(slot)!);
      }
      (context.jsonDoc.json.materials![index].extensions ??= {})[this.extensionName] = def;
    }
    return this;
  }

  read(): this {
    return this;
  }

  write(): this {
    return this;
  }
}
