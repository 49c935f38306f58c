import picomatch from 'picomatch';

/** A test for a name or a glob. A name is no path: `*` also matches slashes and dots, and round brackets are only themselves. */
export function matchName(pattern: string): (named: { getName(): string }) => boolean {
  const plain = (text: string): string => text.replaceAll('/', '\uE000').replaceAll('\\', '\uE001');
  const glob = plain(pattern).replace(/[()|+"!]/g, (sign, at: number) =>
    sign === '!' && pattern[at - 1] === '[' ? '^' : `\\${sign}`,
  );
  const isMatch = /[*?[{]/.test(pattern) ? picomatch(glob, { dot: true, windows: false }) : () => false;
  return (named) => named.getName() === pattern || isMatch(plain(named.getName()));
}
