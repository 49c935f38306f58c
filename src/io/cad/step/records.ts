/** The records of a STEP file (ISO 10303-21). Each is parsed only when it is asked for, since nearly all are geometry. */
import { getOrCreate } from '../../../support/collections.js';
import { truncated } from '../../faults.js';
import { decodeAs } from '../../files/code-pages.js';
import { detectEncodingOfNames } from '../../files/text.js';

/** A reference to a record is its `#12`; a string keeps its first quote, so that it is never taken for one. */
export type StepValue = string | StepValue[];

export const listOf = (value: StepValue | undefined): StepValue[] => (Array.isArray(value) ? value : []);

const START = /#(\d+)\s*=\s*(\w*)/y;
const TOKEN = /\/\*[^]*?\*\/|'[^']*(?:''[^']*)*'|[()]|[^\s,()'/]+/g;

const STRING_OR_COMMENT = /'[^']*'|\/\*[^]*?\*\//g;

export class StepRecords {
  /** One letter for each byte. */
  readonly text: string;
  readonly lastNumber: number = 0;
  /** The standard allows only ASCII, but programs write names in their own code page. */
  readonly #encoding: string;
  /** From a record's number to where its text begins, and ends. */
  readonly #starts = new Map<number, number>();
  readonly #ends = new Map<number, number>();
  /** Records of several types at once are listed under the empty name. */
  readonly #byType = new Map<string, number[]>();

  constructor(readonly bytes: Buffer) {
    const text = (this.text = bytes.toString('latin1'));
    this.#encoding = detectEncodingOfNames([bytes]);
    const marks = /['/;#]/g;
    let open: number | undefined;
    for (let mark; (mark = marks.exec(text));) {
      const { 0: sign, index } = mark;
      if (sign === "'" || (sign === '/' && text[index + 1] === '*')) {
        const end = sign === '/' ? text.indexOf('*/', index + 2) : text.indexOf("'", index + 1);
        if (end < 0) break;
        marks.lastIndex = end + (sign === '/' ? 2 : 1);
      } else if (sign === ';' && open !== undefined) {
        this.#ends.set(open, index + 1);
        open = undefined;
      } else if (sign === '#' && open === undefined) {
        START.lastIndex = index;
        const [, id, type] = START.exec(text) ?? [];
        if (!id) continue;
        this.#starts.set((open = Number(id)), index);
        this.lastNumber = Math.max(this.lastNumber, open);
        getOrCreate(this.#byType, type.toUpperCase(), () => []).push(open);
      }
    }
    if (!/END-ISO-10303-21/i.test(text.slice(-4096)) && !/ENDSEC\s*;\s*$/i.test(text.slice(-64)))
      throw truncated('the file is cut off');
  }

  list(...types: string[]): string[] {
    return types.flatMap((type) => this.#byType.get(type) ?? []).map((id) => `#${id}`);
  }

  /** The records of several types at once that have this among them. */
  listMixed(type: string): string[] {
    const pattern = new RegExp(`\\b${type}\\s*\\(`, 'i');
    return this.list('').filter((reference) => pattern.test(this.text.slice(...this.#rangeOf(reference))));
  }

  listTypes(): string[] {
    return [...this.#byType.keys()];
  }

  /** Empty for a record of several types, and for what is no record. */
  typeOf(reference: StepValue | undefined): string {
    const [start, end] = this.#rangeOf(reference);
    START.lastIndex = start;
    return end > 0 ? START.exec(this.text)![2].toUpperCase() : '';
  }

  referencesOf(reference: StepValue): string[] {
    const [start, end] = this.#rangeOf(reference);
    return (
      this.text
        .slice(start + 1, end)
        .replace(STRING_OR_COMMENT, '')
        .match(/#\d+/g) ?? []
    );
  }

  /** The values of each of a record's types. Empty for what is no record. */
  partsOf(reference: StepValue | undefined): Map<string, StepValue[]> {
    const [start, end] = this.#rangeOf(reference);
    const open: StepValue[][] = [[]];
    for (const [token] of this.text
      .slice(start, end - 1)
      .replace(/^[^=]*=/, '')
      .matchAll(TOKEN)) {
      if (token === '(') {
        const list: StepValue[] = [];
        open.at(-1)!.push(list);
        open.push(list);
      } else if (token === ')') open.length = Math.max(open.length - 1, 1);
      else if (token[0] !== '/') open.at(-1)!.push(token[0] === "'" ? token.slice(0, -1) : token);
    }
    const listed = Array.isArray(open[0][0]) ? open[0][0] : open[0];
    return new Map(
      listed.flatMap((type, at) =>
        Array.isArray(listed[at + 1]) ? [[String(type).toUpperCase(), listed[at + 1] as StepValue[]]] : [],
      ),
    );
  }

  /** The values of a record of one type. */
  valuesOf(reference: StepValue | undefined): StepValue[] {
    return [...this.partsOf(reference).values()][0] ?? [];
  }

  /** The same, or for a record of several types those that it has as this one. */
  valuesAs(reference: StepValue | undefined, type: string): StepValue[] {
    const parts = this.partsOf(reference);
    return parts.get(type) ?? (parts.size === 1 ? [...parts.values()][0] : []);
  }

  /** The text of these records, and of all that they need. Names outside ASCII are emptied, as they can derail a parser. */
  extract(references: StepValue[]): string {
    const needed = new Set(references);
    const texts: string[] = [];
    for (const reference of needed) {
      texts.push(this.text.slice(...this.#rangeOf(reference)));
      for (const other of this.referencesOf(reference)) needed.add(other);
    }
    return texts
      .join('\n')
      .replace(STRING_OR_COMMENT, (text) => (text[0] === "'" && /[\\\x80-\xff]/.test(text) ? "''" : text));
  }

  /** A string, with the standard's escapes for letters outside ASCII undone. Empty for any other value. */
  toText(value: StepValue | undefined): string {
    if (typeof value !== 'string' || value[0] !== "'") return '';
    return unescapeText(decodeAs(this.#encoding, Buffer.from(value.slice(1).replace(/[\r\n]/g, ''), 'latin1')));
  }

  #rangeOf(reference: StepValue | undefined): [start: number, end: number] {
    const id = typeof reference === 'string' && reference[0] === '#' ? Number(reference.slice(1)) : NaN;
    return this.#ends.has(id) ? [this.#starts.get(id)!, this.#ends.get(id)!] : [0, 0];
  }
}

function unescapeText(text: string): string {
  const letters = (hex: string, digits: number): string =>
    (hex.match(new RegExp(`.{${digits}}`, 'g')) ?? [])
      .map((code) => String.fromCodePoint(Math.min(parseInt(code, 16), 0x10ffff)))
      .join('');
  return text
    .replace(
      /''|\\\\|\\X([24])\\([\dA-F]*)\\X0\\|\\X\\([\dA-F]{2})|\\S\\(.)/gi,
      (all, width?: string, wide?: string, narrow?: string, shifted?: string) =>
        width
          ? letters(wide!, 2 * Number(width))
          : narrow
            ? letters(narrow, 2)
            : shifted
              ? String.fromCharCode(shifted.charCodeAt(0) + 128)
              : all[0],
    )
    .trim();
}
