// Wording that the terminal and the report page share.
import { resolveTarget } from '../targets/resolve.js';
import { listOtherExtensions, type Needs, type ViewerSupport } from '../targets/web/viewers.js';
import { formatBytes, formatPercent, listAll } from '../support/text.js';
import type { ConvertReport, LevelReport, OutputBytes } from './report.js';

/** "Converted" would read as success for an output that breaks a rule. */
export function describeStatus({ status, ok, written, profile }: { status: string } & Partial<ConvertReport>): string {
  return written && !ok ? resolveTarget({ profile }).words.fails.toLowerCase() : status;
}

export function formatDifference(difference: number): string {
  return difference.toFixed(1);
}

/** `error 0.12%, visual difference 1.4, holes 0.0`; empty for a level that was not reduced. */
export function describeLikeness({ error, difference, holes }: LevelReport): string {
  return [
    ...(error === undefined ? [] : [`error ${formatPercent(error)}`]),
    ...(difference === undefined ? [] : [`visual difference ${formatDifference(difference)}`]),
    ...(holes === undefined ? [] : [`holes ${holes.toFixed(1)}`]),
  ].join(', ');
}

/** `geometry 1.2 MB, DDS 700.0 kB, other 3.1 kB`. */
export function describeOutputBytes({ geometry, dds, fallbacks, animation, other }: OutputBytes): string {
  return Object.entries({ geometry, DDS: dds, [dds > 0 ? 'fallbacks' : 'images']: fallbacks, animation, other })
    .filter(([, bytes]) => bytes > 0)
    .map(([kind, bytes]) => `${kind} ${formatBytes(bytes)}`)
    .join(', ');
}

/** A few sentences: what the file needs, and where it loads. */
export function describeViewers(needs: Needs): string[] {
  const { decoders, viewers } = needs;
  const those = (loads: ViewerSupport['loads']): ViewerSupport[] => viewers.filter((each) => each.loads === loads);
  const sentence = (start: string, items: string[]): string[] =>
    items.length > 0 ? [`${start} ${listAll(items)}`] : [];
  const namesOf = (loads: ViewerSupport['loads']): string[] => those(loads).map(({ name }) => name);
  if (needs.extensions.length === 0) return ['Needs no decoder and no extension: it loads in any glTF viewer'];
  const decoding =
    decoders.length > 0 ? `${decoders.length > 1 ? 'decoders' : 'a decoder'} for ${listAll(decoders)}` : 'no decoder';
  const others = listOtherExtensions(needs);
  return [
    `Needs ${decoding}${others.length > 0 ? `, ${decoders.length > 0 ? 'and' : 'but'} ${listAll(others)}` : ''}`,
    ...sentence('Loads as it is in', namesOf('yes')),
    ...those('setup').map(({ name, setup }) => `Loads in ${name} with ${listAll(setup!)}`),
    ...sentence('Does not load in', namesOf('no')),
    ...sentence('May not load in', namesOf('unknown')),
  ];
}
