import { Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { HOME_EXTENSIONS } from '../../dist/extensions/index.js';

export const io = new NodeIO()
  .registerExtensions([...ALL_EXTENSIONS, ...HOME_EXTENSIONS])
  .setLogger(new Logger(Logger.Verbosity.SILENT));
