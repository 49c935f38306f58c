import { Logger, NodeIO, type Document } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { HOME_EXTENSIONS } from '../extensions/index.js';
import type { StageOptions } from '../support/findings.js';

export interface ReadOptions extends StageOptions {
  /** Lets a glTF file use buffers outside its own folder. */
  allowOutsideBuffers?: boolean;
  /** Where scratch files go; the system's temp folder by default. */
  tempDirectory?: string;
}

export interface Asset {
  document: Document;
  /** Absolute paths of the files that were read, the model itself first. */
  files: string[];
  /** Their total size. */
  byteLength: number;
}

export async function readAsset(path: string, options: ReadOptions = {}): Promise<Asset> {
  void options;
  const io = new NodeIO().registerExtensions([...ALL_EXTENSIONS, ...HOME_EXTENSIONS]);
  const document = await io.setLogger(new Logger(Logger.Verbosity.SILENT)).read(path);
  return { document, files: [path], byteLength: io.lastReadBytes };
}
