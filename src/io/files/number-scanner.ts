const [SPACE, PLUS, COMMA, MINUS, POINT, ZERO, LOWER_E, LINE_FEED] = Buffer.from(' +,-.0e\n');
const LOWER_CASE_BIT = 0x20;
/** A double holds these exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_WORD_BYTES = 400;

/** Reads decimal numbers straight from the bytes of a text. Making a string of each takes several times as long. */
export class NumberScanner {
  readonly #separator: number;
  readonly #point: number;

  /** A comma parts two numbers, unless `hasDecimalCommas` makes it a second spelling of the point. */
  constructor(
    readonly bytes: Buffer,
    public at: number = 0,
    hasDecimalCommas: boolean = false,
  ) {
    [this.#separator, this.#point] = hasDecimalCommas ? [SPACE, COMMA] : [COMMA, POINT];
  }

  /** Counted from the start, so for messages only. */
  get line(): number {
    return this.bytes.subarray(0, this.at).reduce((count, byte) => count + Number(byte === LINE_FEED), 1);
  }

  /** Moves to the start of the next word. */
  hasNext(): boolean {
    const { bytes } = this;
    while (bytes[this.at] <= SPACE || bytes[this.at] === this.#separator) this.at++;
    return this.at < bytes.length;
  }

  /** The word that starts here, as a number. */
  next(): number {
    const { bytes, at: start } = this;
    // Most numbers of a mesh are indices, which need only this one pass.
    let whole = 0;
    let end = start;
    for (; bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++) whole = whole * 10 + bytes[end] - ZERO;
    this.at = end;
    if (bytes[end] <= SPACE && end > start && end - start < 16) return whole;
    this.skipWord();
    return this.parse(start, this.at);
  }

  skipWord(): void {
    const { bytes } = this;
    let end = this.at;
    while (bytes[end] > SPACE && bytes[end] !== this.#separator) end++;
    this.at = end;
  }

  /** Moves past the word that starts here, if it is these small letters in either case. */
  takes(keyword: string): boolean {
    const { bytes, at: start } = this;
    for (let at = 0; at < keyword.length; at++)
      if ((bytes[start + at] | LOWER_CASE_BIT) !== keyword.charCodeAt(at)) return false;
    if (bytes[start + keyword.length] > SPACE) return false;
    this.at += keyword.length;
    return true;
  }

  /** NaN for what is no number. Past 15 digits, the last bit may differ from that of `Number`. */
  parse(start: number, end: number): number {
    const { bytes } = this;
    const isNegative = bytes[start] === MINUS;
    const first = isNegative || bytes[start] === PLUS ? start + 1 : start;
    let digits = 0;
    let point = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if ((bytes[at] === POINT || bytes[at] === this.#point) && point < 0) point = at;
      else break;
    }
    if (at - first === (point < 0 ? 0 : 1) || (at < end && (bytes[at] | LOWER_CASE_BIT) !== LOWER_E)) return NaN;
    if (end - start > MAX_WORD_BYTES) return NaN;
    const power = (at < end ? this.parse(at + 1, end) : 0) - (point < 0 ? 0 : at - point - 1);
    const factor = at - first < POWERS_OF_TEN.length ? POWERS_OF_TEN[Math.abs(power)] : undefined;
    if (factor === undefined) return Number(bytes.toString('latin1', start, end).replace(',', '.'));
    const value = power < 0 ? digits / factor : digits * factor;
    return isNegative ? -value : value;
  }
}
