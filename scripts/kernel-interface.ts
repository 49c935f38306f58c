/** Writes, from a kernel's own source, the TypeScript by which it is called: its functions, records and constants. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

/** The bytes of a field, which the compiler also aligns it to. A field of any other type points to a record. */
const FIELD_BYTES: Record<string, number> = { bool: 1, i32: 4, u32: 4, f32: 4, usize: 4, v128: 16 };
const POINTER_BYTES = 4;
const VALUE_TYPES: Record<string, string> = {
  bool: 'boolean',
  i32: 'number',
  u32: 'number',
  f32: 'number',
  usize: 'ArrayInput',
  v128: 'readonly number[]',
};

interface Member {
  name: string;
  type: string;
}

const isExported = (node: ts.Declaration): boolean =>
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Export) !== 0;

function toMember({ name, type }: ts.PropertyDeclaration | ts.ParameterDeclaration): Member {
  return { name: name.getText(), type: type!.getText() };
}

/** A record that may be missing is declared as `Record | null`. */
function describeMember({ name, type }: Member): string {
  const [record, orNull] = type.split(' | ');
  return `${name}: ${VALUE_TYPES[type] ?? `Pointer<'${record}'>${orNull ? ' | undefined' : ''}`}`;
}

const describeMembers = (members: Member[]): string => `{ ${members.map(describeMember).join('; ')} }`;

function layOut(fields: Member[]): { bytes: number; fields: [name: string, type: string, offset: number][] } {
  let bytes = 0;
  const placed = fields.map(({ name, type }): [string, string, number] => {
    const size = FIELD_BYTES[type] ?? POINTER_BYTES;
    const offset = Math.ceil(bytes / size) * size;
    bytes = offset + size;
    return [name, type in FIELD_BYTES ? type : 'usize', offset];
  });
  return { bytes, fields: placed };
}

export function describeKernel(folder: string, wasm: string): string {
  const { options } = JSON.parse(readFileSync(join(folder, 'asconfig.json'), 'utf8'));
  const memory = new WebAssembly.Memory({
    initial: options.initialMemory,
    maximum: options.maximumMemory,
    shared: true,
  });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(wasm)), { env: { memory } });
  const statements = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .sort()
    .map((name) => ts.createSourceFile(name, readFileSync(join(folder, name), 'utf8'), ts.ScriptTarget.Latest, true))
    .flatMap((file) => [...file.statements]);

  const records = statements
    .filter(ts.isClassDeclaration)
    .filter(isExported)
    .map(({ name, members }) => ({
      name: name!.text,
      members: members.filter(ts.isPropertyDeclaration).map(toMember),
    }));
  const functions = statements
    .filter(ts.isFunctionDeclaration)
    .filter((declaration) => isExported(declaration) && declaration.name!.text in exports)
    .map(({ name, parameters }) => ({ name: name!.text, members: parameters.map(toMember) }));
  const constants = Object.entries(exports).flatMap(([name, value]) =>
    value instanceof WebAssembly.Global ? `export const ${name}: number = ${value.value};` : [],
  );

  const asInterface = (name: string, entries: typeof records): string =>
    `export interface ${name} {\n${entries.map((each) => `  ${each.name}: ${describeMembers(each.members)};\n`).join('')}}`;
  const asTable = (entries: typeof records, describe: (members: Member[]) => unknown): string =>
    `{\n${entries.map(({ name, members }) => `  ${name}: ${JSON.stringify(describe(members))},\n`).join('')}}`;
  return [
    '// Written by scripts/kernel-interface.ts from ../kernel, at each build. Change the kernel, and not this file.',
    "import type { ArrayInput, Layout, Pointer } from './records.js';",
    `export const PAGES = { initial: ${options.initialMemory}, maximum: ${options.maximumMemory} };`,
    constants.join('\n'),
    asInterface('Records', records),
    asInterface('Functions', functions),
    `export const LAYOUTS: Record<keyof Records, Layout> = ${asTable(records, layOut)};`,
    `export const PARAMETERS: Record<keyof Functions, string[]> = ${asTable(functions, (members) => members.map(({ name }) => name))};\n`,
  ].join('\n\n');
}
