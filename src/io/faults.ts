/** The readers' errors and findings. They leave out the model's path, which `readAsset` puts in front. */
import { codeOf, ConvertError, InstallError, messageOf } from '../support/errors.js';
import type { Finding, FindingSink } from '../support/findings.js';
import { formatCount } from '../support/text.js';

const MAX_FINDINGS_A_CODE = 50;
const MAX_LISTED_NAMES = 8;
const EXPORT_AGAIN = 'Export the model again.';

/** A model that could not be read, with what a watcher needs to know when to try again. */
export class ReadError extends ConvertError {
  constructor(
    code: string,
    message: string,
    /** Absolute paths of the files that were read. */
    readonly files: string[],
    /** Absolute paths that were looked for and absent. */
    readonly probed: string[],
    options?: ErrorOptions,
  ) {
    super(code, message, options);
  }
}

export function invalid(cause: string): ConvertError {
  return new ConvertError('MODEL_INVALID', `${cause}. ${EXPORT_AGAIN}`);
}

export function truncated(cause: string): ConvertError {
  return new ConvertError('FILE_TRUNCATED', `${cause}. Download, copy or export it again.`);
}

export function onlyAnimation(): ConvertError {
  const remedy = 'Give it after -clips to the model that it moves, or name it model@clip and convert the folder';
  return new ConvertError('ANIMATION_ONLY', `the file holds only animation, and no mesh. ${remedy}.`);
}

/** For a file inside the model's: an error of `read` gets its name in front. */
export async function inFile<Result>(name: string, read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (cause) {
    throw cause instanceof ConvertError && !(cause instanceof InstallError)
      ? new ConvertError(cause.code, `${name}: ${cause.message}`, { cause })
      : cause;
  }
}

/** Reports a fault of the file that was put right. */
export function repaired(report: FindingSink, place: string, message: string): void {
  report({ code: 'INPUT_MENDED', severity: 'info', place, message });
}

/** Reports a part of the file that could not be used. */
export function dropped(report: FindingSink, place: string, message: string): void {
  report({ code: 'INPUT_DROPPED', severity: 'warning', place, message });
}

/** Reports a part of the file that is not read, and that a model can usually do without. */
export function passedOver(report: FindingSink, place: string, message: string): void {
  report({ code: 'INPUT_DROPPED', severity: 'info', place, message });
}

/** `place` is the mesh, node or body. */
export function reportHidden(report: FindingSink, place: string): void {
  const remedy = 'if it should show, unhide it and export again';
  report({
    code: 'HIDDEN_MESH_DROPPED',
    severity: 'warning',
    place,
    message: 'it is hidden, and was left out',
    remedy,
  });
}

/** For a file that would otherwise show nothing. */
export function reportAllHidden(report: FindingSink, place: string): void {
  repaired(report, place, 'every mesh in it is hidden; they are all shown');
}

/** The result of `read`. If that finds its part of the file invalid, the part is reported as left out instead. */
export function orLeftOut<Result>(
  report: FindingSink,
  place: string,
  part: string,
  read: () => Result,
): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) !== 'MODEL_INVALID') throw error;
    dropped(report, place, `${part} was left out: ${messageOf(error).replace(`. ${EXPORT_AGAIN}`, '')}`);
    return undefined;
  }
}

/** An exporter's habit shows in every one of a thousand nodes. Past the first few, such findings are only counted. */
export class FindingLimiter {
  readonly #seen = new Map<string, Finding & { value: number }>();

  constructor(readonly sink: FindingSink) {}

  readonly report: FindingSink = (finding) => {
    const { code, severity } = finding;
    const value = (this.#seen.get(code + severity)?.value ?? -MAX_FINDINGS_A_CODE) + 1;
    this.#seen.set(code + severity, { code, severity, value, message: `${formatCount(value)} more of this kind` });
    if (value <= 0) this.sink(finding);
  };

  finish(): void {
    for (const rest of this.#seen.values()) if (rest.value > 0) this.sink(rest);
  }
}

/** Text from a file in quotes, cut to one line. The end stays, since that of a path says the most. */
export function quoted(text: string): string {
  const short = text.length > 100 ? `${text.slice(0, 37)}...${text.slice(-60)}` : text;
  return `"${short.replace(/[\r\n]+/g, ' ')}"`;
}

/** `"Arm", "Leg" and 3 more`. */
export function listNames(names: string[]): string {
  const listed = names.slice(0, MAX_LISTED_NAMES).map(quoted).join(', ');
  return names.length > MAX_LISTED_NAMES
    ? `${listed} and ${formatCount(names.length - MAX_LISTED_NAMES)} more`
    : listed;
}

/** `node 3 "Arm"`. The index stays, since names need not be unique. */
export function label(kind: string, index: number, name?: unknown): string {
  return typeof name === 'string' && name ? `${kind} ${index} ${quoted(name)}` : `${kind} ${index}`;
}
