/** How values cross into the kernel. The build writes the records and functions themselves to kernel.generated.ts. */

/** The address of one of the kernel's records, or of an array of them. */
export type Pointer<Name extends string> = number & { readonly record: Name };

/** For a `usize`: an address; an array, which is copied into the workspace; or nothing, which is the address 0. */
export type ArrayInput = number | ArrayBufferView | undefined;

export interface Layout {
  bytes: number;
  fields: [name: string, type: 'bool' | 'i32' | 'u32' | 'f32' | 'usize' | 'v128', offset: number][];
}

/** `toWord` gives the number for a flag, an address or an array. */
export function writeRecord(view: DataView, layout: Layout, record: object, toWord: (value: unknown) => number): void {
  for (const [name, type, offset] of layout.fields) {
    const value = (record as Record<string, unknown>)[name];
    if (type === 'v128')
      for (let lane = 0; lane < 4; lane++) view.setFloat32(offset + 4 * lane, (value as number[])[lane] ?? 0, true);
    else if (type === 'f32') view.setFloat32(offset, value as number, true);
    else if (type === 'bool') view.setUint8(offset, toWord(value));
    else view.setUint32(offset, toWord(value), true);
  }
}
