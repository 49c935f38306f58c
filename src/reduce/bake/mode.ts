/** Whether a reduced level gets the source's look baked onto it: where that looks better, always, or never. */
export const BAKE_MODES = ['auto', 'always', 'never'] as const;
export type BakeMode = (typeof BAKE_MODES)[number];
