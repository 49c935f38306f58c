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

/**
 * A part of the installation is missing. It is no ConvertError, so code that passes over a bad image or file does not
 * pass over this.
 */
export class InstallError extends Error {
  override readonly name = 'InstallError';

  constructor(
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

/** An error as plain data, for JSON and for other threads. */
export interface ErrorReport {
  code: string;
  message: string;
}

/** Anything but a ConvertError or an InstallError is a fault of ours, and says so; `file` is what was being worked on. */
export function describeError(error: unknown, file?: string): ErrorReport {
  // A reader blames its file for whatever it catches.
  for (let cause = error; cause instanceof Error; cause = cause.cause) {
    if (cause instanceof InstallError) return { code: cause.code, message: cause.message };
  }
  if (error instanceof ConvertError) return { code: error.code, message: error.message };
  const detail = messageOf(error).trim().replace(/\s+/g, ' ').replace(/\.$/, '');
  const stack = process.env.WMR_DEBUG && error instanceof Error ? `\n${error.stack}` : '';
  const message = `wmr-convert failed unexpectedly: ${detail}. Please report this, with the model if you can.${stack}`;
  return { code: 'INTERNAL', message: file ? `${file}: ${message}` : message };
}

/** The message without the file's name, for a row that already shows it. */
export function causeOf({ input, error }: { input: string; error: ErrorReport }): string {
  return error.message.startsWith(`${input}: `) ? error.message.slice(input.length + 2) : error.message;
}
