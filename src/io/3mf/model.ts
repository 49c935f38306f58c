/** What the model parts of a 3MF file hold. */
import type { mat4 } from '../../support/matrix.js';
import type { Attributes } from '../xml/scan.js';

export interface TriangleMesh {
  positions: Float64Array;
  corners: Int32Array;
  /** For each triangle, the id of its property group; and for each corner, its index in that group. Or NONE. */
  groupIds: Int32Array;
  properties: Int32Array;
  /** For each triangle that a slicer has painted, the code of that. */
  paintCodes: Map<number, string>;
}

/** What an object says of itself, or a slicer of one use of it. */
export interface Settings {
  name?: string;
  /** Counted from 1. */
  filament?: number;
  /** What it is instead of a printed part, as a plural: `modifiers`. */
  role?: string;
}

/** A build item, or a component of an object. */
export interface Use extends Settings {
  objectId: string;
  /** The model part that has the object, if it is another. */
  path?: string;
  matrix: mat4;
  isSwitchedOff?: boolean;
}

export interface ModelObject extends Settings {
  mesh?: TriangleMesh;
  components: Use[];
  /** That of its triangles that name none, and of its components' too. */
  property?: { groupId: number; index: number };
  metadata: Map<string, string>;
}

/** Any other resource: base materials, colours, a texture, its coordinates and so on. */
export interface Resource {
  kind: string;
  attributes: Attributes;
  items: Attributes[];
}

export interface ModelPart {
  unit: string;
  objects: Map<string, ModelObject>;
  resources: Map<number, Resource>;
  build: Use[];
  /** What it uses that is not read, by name. */
  unread: Set<string>;
}
