import type { Choice } from '../choice.js';
import { checkPlacement } from '../rules/placement.js';
import type { Target } from '../target.js';
import { home, WEB_OPTIONS } from './home.js';
import { LIMITS } from './limits.js';
import { checkBudgets } from './rules/geometry.js';

/** Microsoft asks for metres, and gives no size. */
const PLACEMENT = { mostMetres: 50, reason: 'the home takes units as metres', stands: 'near' } as const;

/** An app's launcher, or a model that is placed in the home. */
export function launcher(choice: Choice): Target {
  const { triangles, nodes, submeshes, morphVertices } = LIMITS;
  return {
    ...home(choice, {
      profile: 'launcher',
      firstVersion: '1709',
      advisedTextureSize: 512,
      limits: { triangles, nodes, submeshes, morphVertices },
      fileBytes: Infinity,
      budgetRules: [checkBudgets],
      placementRules: [checkPlacement(PLACEMENT)],
    }),
    viewer: 'outside',
    hasThreeLevels: true,
    lightShare: 0,
    refusedOptions: {
      ...WEB_OPTIONS,
      arrive: 'places an environment. Add -profile environment or web, or use -center for a launcher.',
    },
  };
}
