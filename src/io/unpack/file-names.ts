const MAX_HINT_LENGTH = 40;

/** Hands out file names that differ on any file system, and that hold nothing but a name. */
export class FileNames {
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  /** Every name starts with `base`, which keeps models apart in one folder and rules out `NUL` and the like. */
  constructor(readonly base: string) {}

  /** `hint` is text from the model. Without a known type the extension is `.bin`, never one that the model chose. */
  forImage(hint: string, mimeType: string | undefined): string {
    const stem = hint
      .split(/[\\/]/)
      .at(-1)!
      .replace(/\.\w{3,4}$/, '');
    const letters = [...stem.normalize('NFC').replace(/[^\p{L}\p{N}-]+/gu, '_')].slice(0, MAX_HINT_LENGTH);
    const extension = mimeType?.replace(/^image\/(x-|vnd-ms\.)?/, '').replace('jpeg', 'jpg') ?? 'bin';
    return this.claim(`_${letters.join('').replace(/^_|_$/g, '') || 'image'}`, `.${extension}`);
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
