/** Reads the records of an ASCII FBX, leaving its arrays as text. */
import { invalid, truncated } from '../faults.js';
import { NumberScanner } from '../files/number-scanner.js';
import { decodeName, toSingleBytes } from '../files/text.js';
import { enforceLimit } from '../limits.js';
import { NumberList } from '../polygons/number-list.js';
import { childOf, numbersOf, type FbxFile, type FbxRecord, type FbxValue } from './tree.js';

const [QUOTE, STAR, COMMA, COLON, SEMICOLON, OPEN, CLOSE, SPACE, LINE_FEED, RETURN] = Buffer.from('"*,:;{} \n\r');
const ENDS_WORD = new Uint8Array(256).fill(1, 0, SPACE + 1);
for (const mark of [QUOTE, COMMA, COLON, SEMICOLON, OPEN, CLOSE]) ENDS_WORD[mark] = 1;
const ESCAPES: Record<string, string> = { '&quot;': '"', '&cr;': '\r', '&lf;': '\n' };

export function parseAsciiFbx(file: Uint8Array): FbxFile {
  const bytes = toSingleBytes(file);
  const root = new RecordScanner(bytes).readAll();
  const [, major, minor] = /; FBX (\d)\.(\d)/.exec(bytes.toString('latin1', 0, 64)) ?? [0, 7, 4];
  const [version = Number(major) * 1000 + Number(minor) * 100] = numbersOf(
    childOf(root, 'FBXHeaderExtension'),
    'FBXVersion',
  );
  return { root, version, isBinary: false };
}

class RecordScanner {
  readonly #numbers: NumberScanner;
  #at = 0;
  #records = 0;
  #values = 0;

  constructor(readonly bytes: Buffer) {
    this.#numbers = new NumberScanner(bytes);
  }

  readAll(): FbxRecord {
    const { bytes } = this;
    const root: FbxRecord = { name: '', values: [], children: [] };
    const parents = [root];
    let record = root;
    while (this.#at < bytes.length) {
      const byte = bytes[this.#at];
      if (byte === QUOTE) this.#add(record, this.#readString());
      else if (byte === STAR) this.#add(record, this.#readArray(record.name));
      else if (!ENDS_WORD[byte]) record = this.#readWord(record, parents.at(-1)!);
      else if (byte === SEMICOLON) this.#skipLine();
      else {
        if (byte === OPEN) enforceLimit('extrasDepth', parents.push(record), 'its records are nested', 'levels deep');
        if (byte === CLOSE && parents.pop() === root) {
          throw invalid(`line ${new NumberScanner(bytes, this.#at).line} closes a block that is not open`);
        }
        this.#at++;
      }
    }
    if (parents.length > 1) throw truncated(`the file is cut off inside its ${parents[1].name} block`);
    return root;
  }

  /** A word is the name of a new record if a colon follows, and otherwise a value. Returns the current record. */
  #readWord(record: FbxRecord, parent: FbxRecord): FbxRecord {
    const { bytes } = this;
    const start = this.#at;
    while (this.#at < bytes.length && !ENDS_WORD[bytes[this.#at]]) this.#at++;
    const word = (): string => bytes.toString('latin1', start, Math.min(this.#at, start + 255));
    if (bytes[this.#at] === COLON) {
      enforceLimit('fbxRecords', ++this.#records, 'the file has at least', 'records');
      parent.children.push({ name: word(), values: [], children: [] });
      return parent.children.at(-1)!;
    }
    const value = this.#numbers.parse(start, this.#at);
    this.#add(record, Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : word());
    return record;
  }

  #readString(): string {
    const start = this.#at + 1;
    this.#at = this.bytes.indexOf(QUOTE, start) + 1;
    if (this.#at === 0) throw truncated('the file is cut off inside a string');
    const text = decodeName(this.bytes.subarray(start, this.#at - 1));
    return text.includes('&') ? text.replace(/&(quot|cr|lf);/g, (escape) => ESCAPES[escape]) : text;
  }

  /** Version 7 writes an array as `*count { a: values }`. */
  #readArray(name: string): () => Float64Array {
    const end = this.bytes.indexOf(CLOSE, this.#at);
    if (end < 0) throw truncated(`the file is cut off inside its ${name} array`);
    const text = this.bytes.subarray(this.#at, end);
    this.#at = end + 1;
    return () => {
      const scanner = new NumberScanner(text, text.indexOf(COLON) + 1 || text.length);
      const numbers = new NumberList(Float64Array);
      while (scanner.hasNext()) numbers.push(scanner.next());
      return numbers.view();
    };
  }

  #skipLine(): void {
    const { bytes } = this;
    while (this.#at < bytes.length && bytes[this.#at] !== LINE_FEED && bytes[this.#at] !== RETURN) this.#at++;
  }

  #add(record: FbxRecord, value: FbxValue): void {
    enforceLimit('fbxValues', ++this.#values, 'the file has at least', 'values outside arrays');
    record.values.push(value);
  }
}
