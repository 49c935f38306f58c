import { compact } from '../../../mesh/geometry.js';
import { mapTrack, movesNode, tracksByNode } from '../../../scene/animation/tracks.js';
import { boxAround } from '../../../scene/bounds.js';
import { Pose } from '../../../scene/pose.js';
import type { Level } from '../../../scene/submeshes.js';
import { length, multiply, scale, subtract, transformPoint, translation, type vec3 } from '../../../support/matrix.js';
import type { NodeTest } from './kept.js';

/** From this many diagonals away, 32-bit floats round vertices by about a hundred-thousandth of the model. */
const FAR = 100;

/**
 * Moves a far model's offset, such as map coordinates, up into the level's one root, which is stored in doubles.
 * Flattening would otherwise bake it into vertices and keyframes. Nothing moves in the world.
 */
export function liftOffsetToRoot(level: Level, isKept: NodeTest): void {
  const {
    document,
    roots: [root],
  } = level;
  const tracks = tracksByNode(document);
  if (tracks.get(root)?.some(movesNode) || root.getSkin() || root.getCamera() || isKept(root)) return;
  const belowRoot = new Pose((node, path) => (node === root ? UNMOVED[path] : undefined));
  const drawings = level.submeshes.map((submesh) => ({ ...submesh, geometry: compact(submesh.geometry) }));
  const { center, diagonal } = boxAround(drawings, belowRoot);
  if (!(length(center) > FAR * diagonal)) return;

  root.setTranslation(transformPoint(root.getMatrix(), center));
  for (const child of root.listChildren()) {
    child.setTranslation(subtract(child.getTranslation(), center));
    for (const track of tracks.get(child)?.filter(({ path }) => path === 'translation') ?? []) {
      mapTrack(document, track, (element, value) => (element === value ? subtract(value as vec3, center) : element));
    }
  }
  const back = translation(scale(center, -1));
  for (const submesh of level.submeshes) if (submesh.node === root) submesh.matrix = multiply(back, submesh.matrix);
}

const UNMOVED = { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1], weights: undefined };
