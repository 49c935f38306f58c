/** Released codes whose cause can no longer arise, each with the reason. None may be given a new meaning. */
export const RETIRED_CODES: Record<string, string> = {
  IMAGE_UNREADABLE:
    'fitting decodes images as every other stage does, so a bad one is IMAGE_CORRUPT or IMAGE_UNSUPPORTED',
  FBX_UNAVAILABLE: 'FBX is read in process, on every platform.',
  TEMP_UNWRITABLE: 'No reader needs scratch files.',
};
