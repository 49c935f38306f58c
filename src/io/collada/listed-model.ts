import type { mat4 } from '../../support/matrix.js';

/** A COLLADA file as its archive places it. */
export interface ListedModel {
  /** As the list has it; from `listColladaModels`, that of the file in the archive. */
  path: string;
  name?: string;
  /** In metres, with Y up. */
  matrix: mat4;
  /** From the path of a map as the model has it, to that in the archive. */
  aliases: Map<string, string>;
  sceneId?: string;
}
