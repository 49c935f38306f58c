import { release, totalLength } from './bytes.js';

/** Bytes that stay in their file, and are read each time that they are needed. */
export class LazyBytes {
  constructor(
    readonly length: number,
    /** Gives an array whose buffer nothing else uses. Throws a ConvertError if the file is no longer as it was. */
    readonly read: (start: number, end: number) => Uint8Array,
  ) {}

  get byteLength(): number {
    return this.length;
  }

  /** As an array's, but for negative positions. */
  subarray(start: number, end: number = this.length): LazyBytes {
    const length = Math.max(Math.min(end, this.length) - start, 0);
    return new LazyBytes(length, (from, to) => this.read(start + from, start + to));
  }
}

export type Bytes = Uint8Array | LazyBytes;

export function isLazy(bytes: unknown): bytes is LazyBytes {
  return bytes instanceof LazyBytes;
}

export function load(bytes: Bytes): Uint8Array {
  return isLazy(bytes) ? bytes.read(0, bytes.length) : bytes;
}

/** Frees what {@link load} read, and leaves alone what was in memory before. */
export function unload(bytes: Bytes, loaded: Uint8Array): void {
  if (isLazy(bytes)) release(new Uint8Array(loaded.buffer));
}

/** Has the bytes in memory while `use` runs. Its result must not be a view of them. */
export function borrow<Result>(bytes: Bytes, use: (loaded: Uint8Array) => Result): Result {
  const loaded = load(bytes);
  const result = use(loaded);
  unload(bytes, loaded);
  return result;
}

/** {@link borrow} until a promise is fulfilled. */
export async function borrowUntil<Result>(bytes: Bytes, use: (loaded: Uint8Array) => Promise<Result>): Promise<Result> {
  const loaded = load(bytes);
  const result = await use(loaded);
  unload(bytes, loaded);
  return result;
}

/** The parts end to end, with none of them copied until it is read. */
export function joinLazily(parts: Bytes[]): LazyBytes {
  return new LazyBytes(totalLength(parts), (start, end) => {
    const joined = new Uint8Array(end - start);
    let at = 0;
    for (const part of parts) {
      const [from, to] = [Math.max(start - at, 0), Math.min(end - at, part.length)];
      if (from < to) borrow(part.subarray(from, to), (loaded) => joined.set(loaded, at + from - start));
      at += part.length;
    }
    return joined;
  });
}
