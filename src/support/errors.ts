/** A fault in the user's input or surroundings. Its message names the file, the cause and the remedy. */
export class ConvertError extends Error {
  override readonly name = 'ConvertError';

  constructor(
    /** Stable across releases, such as `FILE_NOT_FOUND`. */
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** The `code` of a system error (`ENOENT`) or of a ConvertError. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
