import { truncated } from '../faults.js';

/** Millimetres for each value of the global section's unit flag. 3 means that the next field names the unit. */
const MILLIMETRES = [1, 25.4, 1, 1, 304.8, 1_609_344, 1000, 1e6, 0.0254, 0.001, 10, 2.54e-5];
const UNIT_FLAG = 13;

/** The length of an IGES file's unit, in millimetres. Column 73 of each line names its section. */
export function readIgesUnit(bytes: Buffer): number {
  if (!/T[ \d]{7}\W*$/.test(bytes.subarray(-512).toString('latin1'))) throw truncated('the file is cut off');
  const lines = bytes.toString('latin1', 0, 2 ** 17).match(/^.{72}(?=G[ \d]{7})/gm) ?? [];
  let rest = lines.join('');
  const separator = rest.startsWith('1H') ? rest[2] : ',';
  for (let field = 0; field < UNIT_FLAG; field++) {
    // A string is its length, an H and its letters, which may hold the separator.
    const [count = '', length = 0] = /^\s*(\d+)H/.exec(rest) ?? [];
    rest = rest.slice(rest.indexOf(separator, count.length + Number(length)) + 1);
  }
  return MILLIMETRES[parseInt(rest) || 1] ?? 1;
}
