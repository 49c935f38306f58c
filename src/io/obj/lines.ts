import { detectEncoding } from '../files/text.js';
import { enforceLimit, isModest } from '../limits.js';

const CHUNK_BYTES = 1 << 22;

export interface Statement {
  keyword: string;
  /** The rest of the line, trimmed. */
  rest: string;
  line: number;
  /** True for a last line with no line break after it, which is where a file that was cut off ends. */
  isUnfinished: boolean;
}

/** Calls `visit` for each statement of an OBJ or MTL file. A scan can be larger than any one string. */
export function forEachStatement(bytes: Uint8Array, visit: (statement: Statement) => void): void {
  const decoder = new TextDecoder(detectEncoding(bytes));
  let [pending, continued, line] = ['', '', 0];
  const take = (raw: string, isUnfinished: boolean): void => {
    line++;
    const text = continued + raw.trim();
    continued = isContinued(text) ? `${text.slice(0, -1)} ` : '';
    if (continued || text === '' || text[0] === '#') return;
    const gap = text.search(/\s|$/);
    visit({ keyword: text.slice(0, gap), rest: text.slice(gap).trimStart(), line, isUnfinished });
  };

  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    // A carriage return at the end of a chunk waits, since its line feed may follow.
    const lines = (pending + decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true })).split(
      /\r?\n|\r(?!$)/,
    );
    pending = lines.pop()!;
    enforceLimit('lineLength', pending.length + continued.length, `line ${line + 1} has at least`, 'characters');
    for (const text of lines) take(text, false);
  }
  take(pending, !pending.endsWith('\r'));
}

/** A name may end in a backslash of its own: in Shift-JIS, Big5 and GBK, that byte is half of many letters. */
function isContinued(text: string): boolean {
  return (
    text.endsWith('\\') && text[0] !== '#' && (/^(v[tnp]?|[flp])\s/.test(text) || /^[ \t]?$/.test(text.at(-2) ?? ''))
  );
}

/** The words of a statement, up to a comment. */
export function wordsOf(rest: string): string[] {
  const comment = rest.indexOf('#');
  // `1.#IND` is how old Windows programs print NaN.
  const text = comment < 0 ? rest : rest.replace(/(^|(?<!\.))#.*/, '').trimEnd();
  return text === '' ? [] : text.split(/\s+/);
}

/** NaN unless the word is a usable number. Exporters in some locales write a decimal comma. */
export function toNumber(word: string | undefined): number {
  const value = Number(word);
  const result = Number.isNaN(value) && word?.includes(',') ? Number(word.replace(/,$/, '').replace(',', '.')) : value;
  return isModest(result) ? result : NaN;
}
