/** The Basis Universal module, with the parts that its package leaves untyped. */

export interface BasisEncoder {
  setStatusOutput(isOn: boolean): void;
  setCreateKTX2File(isOn: boolean): void;
  setUASTC(isOn: boolean): void;
  setKTX2UASTCSupercompression(isOn: boolean): void;
  setPackUASTCFlags(effort: number): void;
  setETC1SCompressionLevel(effort: number): void;
  setQualityLevel(level: number): void;
  setMipGen(isOn: boolean): void;
  setMipSRGB(isOn: boolean): void;
  setPerceptual(isOn: boolean): void;
  setKTX2AndBasisSRGBTransferFunc(isOn: boolean): void;
  setSliceSourceImage(slice: number, pixels: Uint8Array, width: number, height: number, type: number): boolean;
  /** Returns the length of the file, or 0. */
  encode(target: Uint8Array): number;
  delete(): void;
}

interface Basis {
  BasisEncoder: new () => BasisEncoder;
  KTX2File: new (bytes: Uint8Array) => {
    getWidth(): number;
    isHDR(): boolean;
    startTranscoding(): number;
    transcodeImage(target: Uint8Array, ...settings: number[]): number;
    close(): void;
    delete(): void;
  };
}

let loaded: Promise<Basis> | undefined;

export function loadBasis(): Promise<Basis> {
  loaded ??= import('ktx2-encoder').then(
    ({ NodeBasisEncoder }) => new NodeBasisEncoder().init() as unknown as Promise<Basis>,
  );
  return loaded;
}

/** A trap leaves the module's memory in an unknown state. */
export function discardBasis(): void {
  loaded = undefined;
}
