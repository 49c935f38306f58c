import {
  Extension,
  ExtensionProperty,
  PropertyType,
  RefList,
  RefSet,
  type Animation,
  type IProperty,
  type Nullable,
  type ReaderContext,
  type WriterContext,
} from '@gltf-transform/core';

export const EXT_ANIMATION_MAP = 'EXT_animation_map';

interface BindingAttributes extends IProperty {
  semantic: string;
  animations: RefSet<Animation>;
}

/** The animations that one trigger, such as `GAZE`, plays. */
export class AnimationBinding extends ExtensionProperty<BindingAttributes> {
  static override EXTENSION_NAME = EXT_ANIMATION_MAP;
  declare extensionName: typeof EXT_ANIMATION_MAP;
  declare propertyType: 'AnimationBinding';
  declare parentTypes: ['AnimationMap'];

  protected init(): void {
    this.extensionName = EXT_ANIMATION_MAP;
    this.propertyType = 'AnimationBinding';
    this.parentTypes = ['AnimationMap'];
  }

  protected override getDefaults(): Nullable<BindingAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { semantic: '', animations: new RefSet<Animation>() });
  }

  getSemantic(): string {
    return this.get('semantic');
  }

  setSemantic(semantic: string): this {
    return this.set('semantic', semantic);
  }

  listAnimations(): Animation[] {
    return this.listRefs('animations');
  }

  addAnimation(animation: Animation): this {
    return this.addRef('animations', animation);
  }

  removeAnimation(animation: Animation): this {
    return this.removeRef('animations', animation);
  }
}

interface MapAttributes extends IProperty {
  bindings: RefList<AnimationBinding>;
}

/** Set on the document's root. */
export class AnimationMap extends ExtensionProperty<MapAttributes> {
  static override EXTENSION_NAME = EXT_ANIMATION_MAP;
  declare extensionName: typeof EXT_ANIMATION_MAP;
  declare propertyType: 'AnimationMap';
  declare parentTypes: [PropertyType.ROOT];

  protected init(): void {
    this.extensionName = EXT_ANIMATION_MAP;
    this.propertyType = 'AnimationMap';
    this.parentTypes = [PropertyType.ROOT];
  }

  protected override getDefaults(): Nullable<MapAttributes> {
    return Object.assign(super.getDefaults() as IProperty, { bindings: new RefList<AnimationBinding>() });
  }

  listBindings(): AnimationBinding[] {
    return this.listRefs('bindings');
  }

  addBinding(binding: AnimationBinding): this {
    return this.addRef('bindings', binding);
  }
}

interface MapDef {
  bindings?: { semantic: string; animations?: number[] }[];
}

/**
 * `EXT_animation_map`: which animations the home plays on which trigger.
 *
 * ```ts
 * const extension = document.createExtension(EXTAnimationMap);
 * const binding = extension.createBinding().setSemantic('GAZE').addAnimation(wave);
 * document.getRoot().setExtension('EXT_animation_map', extension.createMap().addBinding(binding));
 * ```
 */
export class EXTAnimationMap extends Extension {
  static override readonly EXTENSION_NAME = EXT_ANIMATION_MAP;
  override readonly extensionName = EXT_ANIMATION_MAP;

  createMap(): AnimationMap {
    return new AnimationMap(this.document.getGraph());
  }

  createBinding(): AnimationBinding {
    return new AnimationBinding(this.document.getGraph());
  }

  read(context: ReaderContext): this {
    const def = context.jsonDoc.json.extensions?.[EXT_ANIMATION_MAP] as MapDef | undefined;
    if (!def) return this;
    const map = this.createMap();
    for (const { semantic, animations = [] } of def.bindings ?? []) {
      const binding = this.createBinding().setSemantic(String(semantic));
      for (const index of animations) {
        const animation = context.animations[index];
        if (!animation) throw new Error(`${EXT_ANIMATION_MAP} names animation ${index}, which does not exist`);
        binding.addAnimation(animation);
      }
      map.addBinding(binding);
    }
    this.document.getRoot().setExtension(EXT_ANIMATION_MAP, map);
    return this;
  }

  write(context: WriterContext): this {
    const map = this.document.getRoot().getExtension<AnimationMap>(EXT_ANIMATION_MAP);
    if (!map) return this;
    const bindings = map
      .listBindings()
      .map((binding) => ({
        semantic: binding.getSemantic(),
        animations: binding.listAnimations().map((animation) => context.animationIndexMap.get(animation)!),
      }))
      .filter(({ animations }) => animations.length > 0);
    (context.jsonDoc.json.extensions ??= {})[EXT_ANIMATION_MAP] = { bindings } satisfies MapDef;
    return this;
  }
}
