/** The file extensions of the models that can be read, in lower case. */
export const MODEL_EXTENSIONS: readonly string[] = ['.glb', '.gltf', '.fbx', '.obj'];
