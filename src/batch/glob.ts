import { createRequire } from 'node:module';
import { join, parse, resolve, sep } from 'node:path';
import type picomatchModule from 'picomatch';
import { statOrNothing } from '../support/files.js';

/** Loaded when a pattern needs it, which converting one file never does. */
function loadPicomatch(): typeof picomatchModule {
  return createRequire(import.meta.url)('picomatch');
}

/**
 * Matches whatever the letter case, and whether an accent is part of its letter or follows it, as on macOS.
 * `chair (2)*` is far more often a name than a group, so round brackets match themselves too.
 */
export function globMatcher(globs: string[]): (path: string) => boolean {
  const spellings = globs.flatMap((glob) => [glob, glob.replace(/(?<![\\!])\(([^()|]*)\)/g, '[(]$1[)]')]);
  const composed = [...new Set(spellings)].map((glob) => glob.normalize('NFC'));
  const matches = loadPicomatch()(composed, { nocase: true, dot: true });
  return (path) => matches(path.normalize('NFC'));
}

const isGlob = (text: string): boolean => /[*?[{]/.test(text) && loadPicomatch().scan(text).isGlob;

/** A name that exists is never a pattern, whatever brackets it has. */
export function isPattern(input: string): boolean {
  return /[*?[{]/.test(input) && !statOrNothing(input) && isGlob(splitPattern(input).glob);
}

/** The folder to search, and the glob below it with `/`. A folder that exists is a name, whatever brackets it has. */
export function splitPattern(pattern: string): { base: string; glob: string } {
  const { root } = parse(pattern);
  const names = pattern.slice(root.length).replaceAll(sep, '/').split('/');
  // `D:` alone is that drive's current folder, which `join` would turn into its root.
  let base = root.endsWith(':') ? resolve(root) : root || '.';
  while (names.length > 1 && statOrNothing(join(base, names[0]))?.isDirectory()) base = join(base, names.shift()!);
  return { base, glob: names.join('/') };
}

/** A glob that is matched a name at a time, so that a search enters only the folders that can hold a match. */
export interface PathFilter {
  /** Whether the path so far matches. As when a shell expands a glob, so does everything below it. */
  matches: boolean;
  /** The filter for what is below this name; undefined where nothing can match. */
  enter(name: string): PathFilter | undefined;
}

export const EVERYTHING: PathFilter = { matches: true, enter: () => EVERYTHING };

/** What is left of a glob. A step without `matches` is `**`. */
interface Step {
  matches?: (name: string) => boolean;
  next?: Step;
}

export function globFilter(glob: string): PathFilter {
  const toSteps = (alternative: string): Step | undefined =>
    alternative
      .split('/')
      .filter((name) => name !== '' && name !== '.')
      .reduceRight<Step | undefined>((next, name) => ({ next, matches: nameMatcher(name) }), undefined);
  return filterAt(expandBraces(glob).map(toSteps));
}

function nameMatcher(glob: string): Step['matches'] {
  return glob === '**' ? undefined : globMatcher([glob.replace(/^!(?!\()/, '\\!')]);
}

function filterAt(steps: (Step | undefined)[]): PathFilter {
  const open = new Set(steps);
  for (const step of open) if (step && !step.matches) open.add(step.next);
  if (open.has(undefined)) return EVERYTHING;
  return {
    matches: false,
    enter(name) {
      const next = [...(open as Set<Step>)].flatMap((step) =>
        !step.matches ? [step] : step.matches(name) ? [step.next] : [],
      );
      return next.length > 0 ? filterAt(next) : undefined;
    },
  };
}

/** `{a/b,c}` → `a/b`, `c`. Braces within one name are left to picomatch. */
function expandBraces(glob: string): string[] {
  const spansNames = /\{(?:[^{}]|\{[^{}]*\})*\//.test(glob);
  const [, before, choices, after] = (spansNames && /^(.*?)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(glob)) || [];
  return choices ? choices.split(',').flatMap((choice) => expandBraces(before + choice + after)) : [glob];
}
