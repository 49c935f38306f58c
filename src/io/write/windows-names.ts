import { win32 } from 'node:path';

const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\.|:|$)/i;

/**
 * Why Windows cannot have a file of this path, if it cannot. Node goes round Windows' own checks, and would make a file
 * that Explorer can neither open nor delete, or hide the output in a stream of another file.
 */
export function findWindowsNameFault(path: string): string | undefined {
  if (/^[\\/]{2}\.[\\/](?![a-z]:)/i.test(path)) return 'it names a device';
  for (const name of path.slice(win32.parse(path).root.length).split(/[\\/]/)) {
    if (DEVICE.test(name)) return `Windows keeps the name ${DEVICE.exec(name)![1].toUpperCase()} for a device`;
    if (name.includes('"')) return 'it holds a quotation mark, as happens when a quoted path ends in a backslash';
    const forbidden = /[<>:|?*\p{Cc}]/u.exec(name);
    if (forbidden) return `Windows allows no ${forbidden[0]} in a name`;
    if (/[. ]$/.test(name) && name !== '.' && name !== '..') return 'Windows allows no name to end in a dot or a space';
  }
  return undefined;
}
