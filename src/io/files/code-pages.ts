/** A file does not state its code page, but only the right reading of a file's name finds the file. */
import { isAscii } from 'node:buffer';
import { memoize } from '../../support/collections.js';

export const WESTERN = 'windows-1252';
const OTHERS = ['windows-1251', 'windows-1250', 'shift_jis', 'gbk', 'big5', 'euc-kr', 'ibm866'].concat(
  [1253, 1254, 1255, 1256, 1257, 874].map((page) => `windows-${page}`),
);

/** The upper halves of the DOS code pages 437, 850 and 852. ZIP tools write them, and Node does not know them. */
const DOS_LETTERS = [
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0',
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0',
  'ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0',
];

const decoderOf = memoize((encoding: string) => new TextDecoder(encoding));

/** The encoding that a file means by a label such as `gb2312`; undefined for one that is not known. */
export function findCodePage(label: string | undefined): string | undefined {
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

export function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
  return decoderOf(encoding).decode(bytes, { stream: encoding === WESTERN });
}

/** What bytes say in UTF-8 and in each code page. */
export function listReadings(bytes: Uint8Array): string[] {
  const inDos = (letters: string): string =>
    Array.from(bytes, (byte) => letters[byte - 128] ?? String.fromCharCode(byte)).join('');
  return [...['utf-8', WESTERN, ...OTHERS].map((page) => decodeAs(page, bytes)), ...DOS_LETTERS.map(inDos)];
}

/** The code pages that a text may be guessed to have. */
const GUESSED = [WESTERN, 'windows-1251', 'shift_jis', 'gbk', 'big5', 'euc-kr'];

/** The same for a name that has been read already, perhaps by a wrong guess. */
export function otherReadings(name: string): string[] {
  if (isAscii(Buffer.from(name))) return [];
  const readings = GUESSED.flatMap((codePage) => {
    const codes = [...name].map((letter) => codesOf(codePage).get(letter));
    if (!codes.every((code) => code !== undefined)) return [];
    return listReadings(Uint8Array.from(codes.flat()));
  });
  return [...new Set(readings)].filter((reading) => reading !== name && !reading.includes('\ufffd'));
}

/** The bytes of each character. Node has only decoders, so every code is decoded once. */
const codesOf = memoize((codePage: string): Map<string, number[]> => {
  const codes = Array.from({ length: 256 }, (_, byte) => [byte]);
  if (!codePage.startsWith('windows'))
    for (let lead = 0x81; lead < 0xff; lead++) for (let trail = 0x40; trail < 0xff; trail++) codes.push([lead, trail]);
  return new Map(codes.reverse().map((code) => [decodeAs(codePage, Uint8Array.from(code)), code]));
});
