/** An FBX file, binary or ASCII, is a tree of named records, each with a list of values. */

/** Numbers, ids (as text, since they have 64 bits), text, raw bytes, and arrays that are decoded on demand. */
export type FbxValue = number | string | Uint8Array | (() => number[]);

export interface FbxRecord {
  name: string;
  values: FbxValue[];
  children: FbxRecord[];
}

/** What to change in the copy of a file that FBX2glTF gets. */
export interface FbxEdits {
  /** Records to leave out. */
  removed: Set<FbxRecord>;
  /** New names for objects, without their class. */
  renamed: Map<FbxRecord, string>;
}

export interface FbxFile {
  root: FbxRecord;
  /** The file again, with edits, and with its names in UTF-8. */
  rewrite(edits: FbxEdits): Uint8Array[];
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

/** The values of a child that holds an array. */
export function numbersOf(record: FbxRecord | undefined, name: string): number[] {
  const values = childOf(record, name)?.values ?? [];
  return typeof values[0] === 'function' ? values[0]() : values.map(Number);
}
