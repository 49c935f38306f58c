import {
  Extension,
  ExtensionProperty,
  PropertyType,
  RefList,
  type GLTF,
  type IProperty,
  type Material,
  type Node,
  type Nullable,
  type ReaderContext,
  type WriterContext,
} from '@gltf-transform/core';

export const MSFT_LOD = 'MSFT_lod';

/** The key in a node's extras that holds one screen coverage value a level. */
export const SCREEN_COVERAGE = 'MSFT_screencoverage';

interface LodAttributes extends IProperty {
  levels: RefList<Node | Material>;
}

/** The lower levels of the node or material that it is set on, best first. */
export class Lod<Level extends Node | Material = Node> extends ExtensionProperty<LodAttributes> {
  static override EXTENSION_NAME = MSFT_LOD;
  declare extensionName: typeof MSFT_LOD;
  declare propertyType: 'Lod';
  declare parentTypes: [PropertyType.NODE, PropertyType.MATERIAL];

  protected init(): void {
    this.extensionName = MSFT_LOD;
    this.propertyType = 'Lod';
    this.parentTypes = [PropertyType.NODE, PropertyType.MATERIAL];
  }

  protected override getDefaults(): Nullable<LodAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { levels: new RefList<Node | Material>() });
  }

  listLevels(): Level[] {
    return this.listRefs('levels') as Level[];
  }

  addLevel(level: Level): this {
    return this.addRef('levels', level);
  }

  removeLevel(level: Level): this {
    return this.removeRef('levels', level);
  }
}

/**
 * `MSFT_lod`: levels of detail for nodes and materials.
 *
 * ```ts
 * const lod = document.createExtension(MSFTLod).createLod().addLevel(coarseNode);
 * node.setExtension('MSFT_lod', lod).setExtras({ MSFT_screencoverage: [0.5, 0.01] });
 * ```
 */
export class MSFTLod extends Extension {
  static override readonly EXTENSION_NAME = MSFT_LOD;
  override readonly extensionName = MSFT_LOD;

  createLod<Level extends Node | Material = Node>(): Lod<Level> {
    return new Lod<Level>(this.document.getGraph());
  }

  read(context: ReaderContext): this {
    this.readLevels(context.jsonDoc.json.nodes, context.nodes);
    this.readLevels(context.jsonDoc.json.materials, context.materials);
    return this;
  }

  write(context: WriterContext): this {
    writeLevels(context.jsonDoc.json.nodes, context.nodeIndexMap);
    writeLevels(context.jsonDoc.json.materials, context.materialIndexMap);
    return this;
  }

  private readLevels(defs: GLTF.IProperty[] = [], owners: (Node | Material)[]): void {
    defs.forEach((def, index) => {
      const ids = (def.extensions?.[MSFT_LOD] as { ids?: number[] } | undefined)?.ids;
      if (!ids?.length) return;
      const lod = this.createLod<Node | Material>();
      for (const id of ids) {
        if (!owners[id]) throw new Error(`${MSFT_LOD} names level ${id}, which does not exist`);
        lod.addLevel(owners[id]);
      }
      owners[index].setExtension(MSFT_LOD, lod);
    });
  }
}

function writeLevels<Level extends Node | Material>(defs: GLTF.IProperty[] = [], indices: Map<Level, number>): void {
  for (const [owner, index] of indices) {
    const levels = owner.getExtension<Lod<Level>>(MSFT_LOD)?.listLevels();
    if (!levels?.length) continue;
    (defs[index].extensions ??= {})[MSFT_LOD] = { ids: levels.map((level) => indices.get(level)) };
  }
}
