const MAX_HINT_LENGTH = 40;

/** Where a file's extension is not its MIME subtype. */
const EXTENSIONS: Record<string, string> = { jpeg: 'jpg', mpeg: 'mp3', mp4: 'm4a' };

/** Hands out file names that differ on any file system, and that hold nothing but a name. */
export class FileNames {
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  /** Every name starts with `base`, which keeps models apart in one folder and rules out `NUL` and the like. */
  constructor(readonly base: string) {}

  /** `hint` is text from the model. Without a known type the extension is `.bin`, never one that the model chose. */
  forResource(hint: string, mimeType: string | undefined): string {
    const stem = hint
      .split(/[\\/]/)
      .at(-1)!
      .replace(/\.\w{3,4}$/, '');
    const letters = [...stem.normalize('NFC').replace(/[^\p{L}\p{N}-]+/gu, '_')].slice(0, MAX_HINT_LENGTH);
    const subtype = mimeType?.replace(/^\w+\/(x-|vnd-ms\.)?/, '') ?? 'bin';
    return this.claim(`_${letters.join('').replace(/^_|_$/g, '') || 'image'}`, `.${EXTENSIONS[subtype] ?? subtype}`);
  }

  claim(suffix: string, extension: string): string {
    const key = (suffix + extension).toUpperCase();
    for (let count = (this.#counts.get(key) ?? 0) + 1; ; count++) {
      const name = `${this.base}${suffix}${count > 1 ? `_${count}` : ''}${extension}`;
      if (this.#taken.has(name.toUpperCase())) continue;
      this.#taken.add(name.toUpperCase());
      this.#counts.set(key, count);
      return name;
    }
  }
}
