/** A Document for the formats that hold faces and nothing else: OBJ, STL and PLY. */
import { Document, Logger } from '@gltf-transform/core';
import type { Polygons } from '../../mesh/normals.js';
import type { PixelOptions } from '../../scene/materials/pixels.js';
import { removeUnused } from '../../scene/prune.js';
import { groupBy } from '../../support/collections.js';
import type { ModelFiles } from '../files/model-files.js';
import type { LegacyMaterial } from '../legacy-material/legacy-material.js';
import { MaterialAssigner } from '../legacy-material/material-assigner.js';
import type { CornerValues } from './corner-values.js';
import { attachMesh, findOrigin } from './origin.js';
import { PrimitiveBuilder } from './primitive-builder.js';

/** The faces of one object that have one material. */
export interface Part {
  /** Empty for the file's own name. */
  object: string;
  material: LegacyMaterial;
  faces: Iterable<number>;
}

export interface PolygonModel {
  polygons: Polygons;
  /** By glTF's semantic. */
  attributes: Map<string, CornerValues>;
  parts: Part[];
}

/** It has a default scene, and logs nothing. */
export function createDocument(): Document {
  const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
  document.getRoot().setDefaultScene(document.createScene());
  return document;
}

/** One node for each object, with one primitive for each of its parts. */
export async function buildPolygonDocument(
  { polygons, attributes, parts }: PolygonModel,
  files: ModelFiles,
  options: PixelOptions,
): Promise<Document> {
  const document = createDocument();
  const builder = new PrimitiveBuilder(document, polygons);
  const materials = new MaterialAssigner(document, files, options);
  for (const [name, own] of groupBy(parts, ({ object }) => object || files.name)) {
    const origin = findOrigin(
      polygons,
      own.map(({ faces }) => faces),
    );
    const mesh = document.createMesh(name);
    for (const { faces, material } of own) {
      const { primitive } = builder.build(faces, attributes, origin);
      for (const part of await materials.assign(primitive, material)) mesh.addPrimitive(part);
    }
    const node = document.createNode(name);
    attachMesh(document, node, { mesh, origin });
    document.getRoot().getDefaultScene()!.addChild(node);
  }
  materials.finish();
  removeUnused(document);
  return document;
}
