/** The home's limits, from Microsoft's "Create 3D models for use in the home" and its page on environments. */
export const LIMITS = {
  // For each level of a launcher or placed model.
  triangles: 10_000,
  nodes: 64,
  submeshes: 32,
  morphVertices: 8192,

  keyframes: 36_000,
  animationSeconds: 20 * 60,
  textureSize: 4096,
  /** An environment must be under this; decimal megabytes are the stricter reading of "256 MB". */
  environmentBytes: 256_000_000,
} as const;

/** The home takes one level or exactly this many. */
export const LEVEL_COUNT = 3;

/** Each level's advised share of the triangle limit. */
export const LEVEL_TRIANGLE_SHARES = [1, 0.5, 0.25] as const;

export const TRIGGERS = ['ALWAYS', 'HELD', 'GAZE', 'PROXIMITY', 'POINTING'] as const;
export type Trigger = (typeof TRIGGERS)[number];
