import { ExtensionProperty, PropertyType, type Document, type Property } from '@gltf-transform/core';

const { ACCESSOR, CAMERA, MATERIAL, MESH, PRIMITIVE, PRIMITIVE_TARGET, SKIN, TEXTURE } = PropertyType;

const RESOURCES: string[] = [MESH, PRIMITIVE, PRIMITIVE_TARGET, SKIN, CAMERA, MATERIAL, TEXTURE, ACCESSOR];

/**
 * Disposes of the resources that no node or animation leads to, and of extensions left with nothing in them.
 * Nodes always stay: lower levels are in no scene, and glTF-Transform's `prune` would take them for unused.
 */
export function removeUnused(document: Document, types: string[] = RESOURCES): void {
  const graph = document.getGraph();
  const root = document.getRoot();
  const listed = graph.listChildren(root);
  const used = listUsed(document, types);

  const unused = new Set<Property>(listed.filter((property) => !used.has(property)));
  for (const property of unused) {
    for (const child of graph.listChildren(property)) {
      if (!used.has(child) && types.includes(child.propertyType)) unused.add(child);
    }
  }
  for (const property of unused) property.dispose();

  const extensionsInUse = new Set<string>();
  for (const property of used) if (property instanceof ExtensionProperty) extensionsInUse.add(property.extensionName);
  for (const extension of root.listExtensionsUsed()) {
    const properties = extension.listProperties();
    for (const property of properties) if (!used.has(property)) property.dispose();
    // Some extensions, Draco for one, never have properties.
    if (properties.length > 0 && !extensionsInUse.has(extension.extensionName)) extension.dispose();
  }
}

/** Disposes of an extension, if the document has it, and so of all its properties. */
export function removeExtension(document: Document, name: string): void {
  for (const extension of document.getRoot().listExtensionsUsed()) {
    if (extension.extensionName === name) extension.dispose();
  }
}

/** As `removeUnused`, but meshes and materials that the author left unused stay. */
export function removeUnusedImages(document: Document): void {
  removeUnused(document, [TEXTURE]);
}

/** What can be reached from the root without starting at a property of these types. */
export function listUsed(document: Document, types: string[]): Set<Property> {
  const graph = document.getGraph();
  const used = new Set<Property>(
    graph.listChildren(document.getRoot()).filter(({ propertyType }) => !types.includes(propertyType)),
  );
  for (const property of used) for (const child of graph.listChildren(property)) used.add(child);
  return used;
}
