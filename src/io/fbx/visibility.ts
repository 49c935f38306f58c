import { hasOtherLevel } from '../../scene/level-sets.js';
import type { ModelNode } from './hierarchy.js';

/** The models that the file hides at rest. `nodes` has parents before their children. */
export function findHidden(nodes: ModelNode[]): Set<ModelNode> {
  const hidden = new Set<ModelNode>();
  const roots = nodes.filter(({ parent }) => !parent);
  for (const own of nodes) {
    const { model, parent } = own;
    const isLevel = (): boolean =>
      parent?.model.type === 'LodGroup' || hasOtherLevel(own, parent?.children ?? roots, (each) => each.model.name);
    const isInherited = parent && hidden.has(parent) && model.number('Visibility Inheritance') !== 0;
    if (isInherited || (isSwitchedOff(own) && !isLevel())) hidden.add(own);
  }
  return hidden;
}

function isSwitchedOff({ model }: ModelNode): boolean {
  return (model.number('Visibility') ?? 1) <= 0 || model.number('Show') === 0;
}
