/** The objects of an FBX file, connected, with the differences between versions 6 and 7 smoothed over. */
import { groupBy } from '../../support/collections.js';
import { WEIGHT } from './blend-shapes.js';
import { FbxObject, readProperties, type Properties } from './objects.js';
import { childOf, childrenOf, numbersOf, textOf, type FbxFile, type FbxRecord } from './tree.js';

/** Version 6 writes what a model shows inside the model's own record. */
const INLINE_KINDS: Record<string, string | undefined> = {
  Mesh: 'Geometry',
  Nurb: 'Geometry',
  Nurbs: 'Geometry',
  NurbsSurface: 'Geometry',
  TrimNurbsSurface: 'Geometry',
  NurbsCurve: 'Geometry',
  Patch: 'Geometry',
  Line: 'Geometry',
  Camera: 'NodeAttribute',
  Light: 'NodeAttribute',
};

export class FbxScene {
  readonly root: FbxRecord;
  readonly settings: FbxObject;
  /** Version 6 knows objects by name, and later ones by number. */
  readonly isLegacy: boolean;
  /** The programs that it names as its makers. */
  readonly exporter: string;
  readonly isFromBlender: boolean;
  /** The models that are connected to the scene's root, in order. */
  readonly top = new Set<FbxObject>();
  readonly #byId = new Map<string, FbxObject>();
  readonly #byKind: Map<string, FbxObject[]>;

  constructor(readonly file: FbxFile) {
    const root = (this.root = file.root);
    const list = childOf(root, 'Objects');
    const settings = childOf(root, 'GlobalSettings') ?? childOf(list, 'GlobalSettings') ?? root;
    this.settings = new FbxObject(settings, 'GlobalSettings', '', '');
    this.isLegacy = file.version < 7000;
    const header = childOf(root, 'FBXHeaderExtension');
    const application = readProperties(childOf(header, 'SceneInfo') ?? childOf(list, 'SceneInfo')).get(
      'LastSaved|ApplicationName',
    )?.text;
    this.exporter = `${textOf(header, 'Creator')} ${application ?? ''}`;
    this.isFromBlender = /Blender/.test(textOf(header, 'Creator'));

    const templates = readTemplates(root);
    const objects = (list?.children ?? []).map((record) => {
      const [name = '', type = ''] = record.values.slice(this.isLegacy ? 0 : 1).map(String);
      const template = templates.get(record.name === 'NodeAttribute' ? `Fbx${type}` : record.name);
      const object = new FbxObject(record, record.name, type, name.replace(/^\w+::/, ''), template);
      if (!this.#byId.has(String(record.values[0]))) this.#byId.set(String(record.values[0]), object);
      return object;
    });
    this.#byKind = groupBy(objects, ({ kind }) => kind);
    this.list('Geometry').forEach(detachShapes);
    if (this.isLegacy) for (const model of this.list('Model')) this.#detachAttribute(model);
    for (const connection of childOf(root, 'Connections')?.children ?? []) this.#connect(connection);
    if (this.isLegacy) disconnectBorrowedMaterials(this.list('Model'));
  }

  list(kind: string): FbxObject[] {
    return this.#byKind.get(kind) ?? [];
  }

  find(id: unknown): FbxObject | undefined {
    return this.#byId.get(String(id));
  }

  #connect({ values }: FbxRecord): void {
    const [type, id, ownerId, property] = values;
    if (type !== 'OO' && type !== 'OP') return;
    const [input, owner] = [this.find(id), this.find(ownerId)];
    if (!input) return;
    if (!owner || ownerId === 0) {
      if (input.kind === 'Model' && (ownerId === 0 || ownerId === 'Model::Scene')) this.top.add(input);
      return;
    }
    // Version 6 connects a mesh's deformers to its model.
    const geometry = input.kind === 'Deformer' && owner.kind === 'Model' ? owner.inputsOf('Geometry')[0] : undefined;
    (geometry ?? owner).connect(input, type === 'OP' ? String(property) : '');
  }

  #detachAttribute(model: FbxObject): void {
    const { record, type, name } = model;
    const kind = Object.hasOwn(INLINE_KINDS, type) ? INLINE_KINDS[type] : undefined;
    const id = textOf(record, 'NodeAttributeName');
    // An instance has no vertices of its own, and is connected to those of another model.
    if (!kind || (type === 'Mesh' && !childOf(record, 'Vertices')) || (kind !== 'Geometry' && this.find(id))) return;
    const attribute = new FbxObject(record, kind, type, name);
    model.connect(attribute);
    if (id && !this.find(id)) this.#byId.set(id, attribute);
    detachShapes(attribute);
  }
}

/** 3ds Max gives each instance of a version 6 mesh the materials of the instances before it too, in no fixed order. */
function disconnectBorrowedMaterials(models: FbxObject[]): void {
  const instances = groupBy(
    models.filter(({ record }) => textOf(record, 'NodeAttributeName')),
    ({ record }) => textOf(record, 'NodeAttributeName'),
  );
  for (const same of instances.values()) {
    const lists = same
      .map((model) => ({ model, materials: model.inputsOf('Material') }))
      .sort((a, b) => a.materials.length - b.materials.length);
    lists.forEach(({ model, materials }, at) => {
      const own = materials.filter((material) => !lists[at - 1]?.materials.includes(material));
      const hasOneSlot = numbersOf(childOf(model.record, 'LayerElementMaterial'), 'Materials').every(
        (slot) => slot === 0,
      );
      if (!hasOneSlot || own.length !== 1 || materials.length !== at + 1) return;
      model.inputs.splice(
        0,
        Infinity,
        ...model.inputs.filter(({ object }) => object.kind !== 'Material' || object === own[0]),
      );
    });
  }
}

/** Up to version 7.1, blend shapes lie inside their mesh, and the weight of each is the mesh's property of that name. */
function detachShapes(geometry: FbxObject): void {
  const shapes = childrenOf(geometry.record, 'Shape');
  if (shapes.length === 0) return;
  const blend = new FbxObject(geometry.record, 'Deformer', 'BlendShape', geometry.name);
  geometry.connect(blend);
  for (const shape of shapes) {
    const name = String(shape.values[0]);
    const weight = geometry.property(name);
    const channel = new FbxObject(shape, 'Deformer', 'BlendShapeChannel', name, new Map(weight && [[WEIGHT, weight]]));
    blend.connect(channel);
    channel.connect(new FbxObject(shape, 'Geometry', 'Shape', name));
  }
}

/** What a curve on a property really drives: the channel of such a blend shape, or else that property. */
export function resolveTarget(owner: FbxObject, property: string): [FbxObject, string] {
  const channel = [owner, ...owner.inputsOf('Geometry')]
    .flatMap((geometry) => geometry.inputsOf('Deformer', 'BlendShape'))
    .flatMap((blend) => blend.inputsOf('Deformer'))
    .find(({ record, name }) => record.name === 'Shape' && name === property.replace(/ \(Shape\)$/, ''));
  return channel ? [channel, WEIGHT] : [owner, property];
}

/** By the kind of object; for node attributes, whose kinds have nothing in common, by the template's own name. */
function readTemplates(root: FbxRecord): Map<string, Properties> {
  return new Map(
    childrenOf(childOf(root, 'Definitions'), 'ObjectType').map((type) => {
      const template = childOf(type, 'PropertyTemplate');
      const [key] = type.values[0] === 'NodeAttribute' ? (template?.values ?? []) : type.values;
      return [String(key).replace(/^KFbx/, 'Fbx'), readProperties(template)];
    }),
  );
}
