/** A standing person, in metres. Microsoft gives no figures. */
export const BODY = { height: 1.9, eyeHeight: 1.6, waist: 1, step: 0.2, radius: 0.1 } as const;
