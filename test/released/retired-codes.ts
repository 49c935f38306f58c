/** Released codes whose cause can no longer arise, each with the reason. None may be given a new meaning. */
export const RETIRED_CODES: Record<string, string> = {};
