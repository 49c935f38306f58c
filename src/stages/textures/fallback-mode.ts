/** Whether a source PNG or JPEG stays beside its DDS as it came, or is stored at the size of the DDS. */
export const FALLBACK_MODES = ['keep', 'small'] as const;
export type FallbackMode = (typeof FALLBACK_MODES)[number];
