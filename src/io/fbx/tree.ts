/** An FBX file, binary or ASCII, is a tree of named records, each with a list of values. */
import type { Bytes } from '../../support/lazy-bytes.js';

export type FbxArray = Float64Array | Float32Array | Int32Array | Uint8Array;

/** A number, text, raw bytes, or an array that is decoded on demand. An id too long for a double is text. */
export type FbxValue = number | string | Bytes | (() => FbxArray);

export interface FbxRecord {
  name: string;
  values: FbxValue[];
  children: FbxRecord[];
}

export interface FbxFile {
  root: FbxRecord;
  /** 7400 for FBX 7.4. */
  version: number;
  isBinary: boolean;
}

export function childOf(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  return record?.children.find((child) => child.name === name);
}

export function childrenOf(record: FbxRecord | undefined, name: string): FbxRecord[] {
  return record?.children.filter((child) => child.name === name) ?? [];
}

/** The first value of a child, as text; empty if there is none. */
export function textOf(record: FbxRecord | undefined, name: string): string {
  const value = childOf(record, name)?.values[0];
  return typeof value === 'string' ? value : '';
}

/** The numbers of a child. Version 7 holds them as one array, and version 6 as a list of values. */
export function numbersOf(record: FbxRecord | undefined, name: string): FbxArray {
  const values = childOf(record, name)?.values ?? [];
  if (typeof values[0] === 'function') return values[0]();
  const numbers = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) numbers[at] = toNumber(values[at]);
  return numbers;
}

/** NaN for what is no number. */
export function toNumber(value: FbxValue | undefined): number {
  return typeof value === 'number' ? value : typeof value === 'string' && value !== '' ? Number(value) : NaN;
}

/** A one-letter code, which an ASCII file writes as the letter and a binary one as its byte. */
export function toLetter(value: FbxValue | undefined): string {
  return typeof value === 'number' ? String.fromCharCode(value) : typeof value === 'string' ? value : '';
}
