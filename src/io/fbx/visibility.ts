import { parseLevelName } from '../../scene/level-sets.js';
import type { ModelNode } from './hierarchy.js';

/** The models that the file hides at rest. `nodes` has parents before their children. */
export function findHidden(nodes: ModelNode[]): Set<ModelNode> {
  const hidden = new Set<ModelNode>();
  for (const own of nodes) {
    const { model, parent } = own;
    // A tool hides all levels of detail but the one that it is showing.
    const isLevel = parent?.model.type === 'LodGroup' || hasOtherLevel(own, parent?.children ?? nodes);
    const isInherited = parent && hidden.has(parent) && model.number('Visibility Inheritance') !== 0;
    if (isInherited || (isSwitchedOff(own) && !isLevel)) hidden.add(own);
  }
  return hidden;
}

function isSwitchedOff({ model }: ModelNode): boolean {
  return (model.number('Visibility') ?? 1) <= 0 || model.number('Show') === 0;
}

function hasOtherLevel(own: ModelNode, siblings: ModelNode[]): boolean {
  const stem = isSwitchedOff(own) ? parseLevelName(own.model.name)?.stem : undefined;
  const stemOf = ({ model }: ModelNode): string => parseLevelName(model.name)?.stem ?? model.name;
  return (
    stem !== undefined &&
    siblings.some((other) => other !== own && other.parent === own.parent && stemOf(other) === stem)
  );
}
