import { stripVTControlCharacters } from 'node:util';

const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** The columns that a terminal gives the text. */
export function widthOf(text: string): number {
  return [...stripVTControlCharacters(text).replace(/\p{M}/gu, '').replace(WIDE, '  ')].length;
}

/** Breaks a line between words, and indents what follows. A word that is too long stays whole, so a path can be copied. */
export function wrapLine(line: string, columns: number): string[] {
  const indent = `${/^ */.exec(line)![0]}  `;
  const [first = '', ...words] = line.match(/ *[^ ]+/g) ?? [];
  const lines = [first];
  for (const word of words) {
    if (widthOf(lines.at(-1) + word) <= columns) lines[lines.length - 1] += word;
    else lines.push(indent + word.trimStart());
  }
  return lines;
}
