// Each enum follows the order of its list in ../types.ts.

export enum Format {
  Bc1,
  Bc3,
  Bc4,
  Bc5,
  Bc7,
}

export enum Quality {
  Fast,
  Normal,
  Best,
}

export enum AlphaUse {
  Ignored,
  Coverage,
  Data,
}
