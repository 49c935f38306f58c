import type { Document, Node, vec3 } from '@gltf-transform/core';
import { closest } from 'fastest-levenshtein';
import { listLevelNodes } from '../../scene/levels.js';
import { ConvertError } from '../../support/errors.js';

/** A point, the name of a node or camera, or `auto`. */
export type Arrive = vec3 | string;

/** The node that a name means; for `auto`, every camera of the scene, first to last. Throws for an unknown name. */
export function listArrivalNodes(document: Document, arrive: Arrive | undefined): Node[] {
  if (typeof arrive !== 'string') return [];
  const nodes = listLevelNodes(document)[0];
  const order = new Map(
    document
      .getRoot()
      .listCameras()
      .map((camera, index) => [camera, index]),
  );
  const cameras = nodes
    .filter((node) => node.getCamera())
    .sort((a, b) => order.get(a.getCamera()!)! - order.get(b.getCamera()!)!);
  if (arrive === 'auto') return cameras;

  const found =
    nodes.find((node) => node.getName() === arrive) ?? cameras.find((node) => node.getCamera()!.getName() === arrive);
  if (found) return [found];
  const names = [...nodes, ...cameras.map((node) => node.getCamera()!)].map((named) => named.getName()).filter(Boolean);
  const hint = names.length > 0 ? `The nearest name is "${closest(arrive, names)}"` : 'None has a name';
  throw new ConvertError(
    'BAD_OPTION',
    `-arrive "${arrive}" names no node or camera of the scene. ${hint}. It also takes x y z, or auto.`,
  );
}
