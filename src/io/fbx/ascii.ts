/** Reads the records of an ASCII FBX, leaving its arrays as text, and writes the file back. */
import { invalid, truncated } from '../faults.js';
import { decodeText } from '../files/text.js';
import { enforceLimit } from '../limits.js';
import type { FbxEdits, FbxFile, FbxRecord } from './tree.js';

/** A comment, a quoted string, a brace, a record's name, or a stretch of bare values. */
const TOKEN = /;[^\n]*|"([^"]*)"|([{}])|([A-Za-z_][\w|-]{0,200}):|([^"{};:A-Za-z_]+|[\w|-]+)|[^]/g;
/** No record that is read has more bare values than this, unless it is an array. */
const ARRAY_CHARACTERS = 400;

interface Span {
  start: number;
  /** Where its block opens and where it closes. */
  open: number;
  end: number;
}

export function parseAsciiFbx(bytes: Uint8Array): FbxFile {
  const text = decodeText(bytes).replace(/\r\n?/g, '\n');
  const root: FbxRecord = { name: '', values: [], children: [] };
  const spans = new Map<FbxRecord, Span>();
  const parents = [root];
  let [record, start, bareStart, count] = [root, 0, -1, 0];

  for (const { 0: token, 1: string, 2: brace, 3: name, 4: bare, index } of text.matchAll(TOKEN)) {
    if (bare !== undefined) {
      if (bareStart < 0) bareStart = index;
      continue;
    }
    if (bareStart >= 0) addBareValues(record, parents.at(-1)!, text.slice(bareStart, index));
    bareStart = -1;
    if (string !== undefined) record.values.push(string.replaceAll('&quot;', '"'));
    else if (name) {
      parents.at(-1)!.children.push((record = { name, values: [], children: [] }));
      start = index;
      enforceLimit('fbxRecords', ++count, 'the file has at least', 'records');
    } else if (brace === '{') {
      spans.set(record, { start, open: index, end: index });
      enforceLimit('extrasDepth', parents.push(record), 'its records are nested at least', 'levels deep');
    } else if (brace === '}') {
      if (parents.length === 1)
        throw invalid(`line ${text.slice(0, index).split('\n').length} closes a block that is not open`);
      const span = spans.get(parents.pop()!)!;
      span.end = index + 1;
    } else if (token === '"') throw truncated('the file is cut off inside a string');
  }
  if (parents.length > 1) throw truncated(`the file is cut off inside its ${parents[1].name} block`);
  return { root, rewrite: (edits) => rewrite(text, spans, edits) };
}

function addBareValues(record: FbxRecord, parent: FbxRecord, text: string): void {
  const words = (): string[] => text.split(/[\s,]+/).filter(Boolean);
  const array = (): number[] => words().map(Number);
  // Version 7 writes an array as `Name: *count { a: values }`.
  if (record.name === 'a' && parent.children.at(-1) === record) parent.values = [array];
  else if (text.length > ARRAY_CHARACTERS && record.values.length === 0) record.values.push(array);
  else if (text.length <= ARRAY_CHARACTERS) record.values.push(...words());
}

function rewrite(text: string, spans: Map<FbxRecord, Span>, { removed, renamed }: FbxEdits): Uint8Array[] {
  const pieces: string[] = [];
  let at = 0;
  for (const [record, { start, open, end }] of spans) {
    if (start < at || !(removed.has(record) || renamed.has(record))) continue;
    pieces.push(text.slice(at, start));
    at = removed.has(record) ? end : open;
    if (!removed.has(record))
      pieces.push(text.slice(start, open).replace(/"[^"]*"/, `"${record.name}::${renamed.get(record)}"`));
  }
  return [...pieces, text.slice(at)].map((piece) => Buffer.from(piece));
}
