// Named here, so that a bundle takes only these from the package, and loads them only for a model with levels.
export { cloneDocument, mergeDocuments } from '@gltf-transform/functions';
