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

export function decodeAs(encoding: string, bytes: Uint8Array): string {
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
  return decoderOf(encoding).decode(bytes, { stream: encoding === WESTERN });
}

/** What bytes that are not UTF-8 say in each code page but the Western one. */
export function listReadings(bytes: Uint8Array): string[] {
  const inDos = (letters: string): string =>
    Array.from(bytes, (byte) => letters[byte - 128] ?? String.fromCharCode(byte)).join('');
  return [...OTHERS.map((page) => decodeAs(page, bytes)), ...DOS_LETTERS.map(inDos)];
}

/** The same for a name that has been read as Western. */
export function otherReadings(name: string): string[] {
  if (isAscii(Buffer.from(name))) return [];
  const western = decodeAs(WESTERN, Uint8Array.from(Array(256).keys()));
  const codes = [...name].map((letter) => western.indexOf(letter));
  return codes.includes(-1) ? [] : [decodeAs('utf-8', Uint8Array.from(codes)), ...listReadings(Uint8Array.from(codes))];
}
