import { existsSync } from 'node:fs';

/** The package is optional, and holds x64 programs only; macOS runs those on any processor. */
export const hasFbx2gltf =
  Boolean(process.env.WMR_FBX2GLTF) ||
  (existsSync(new URL('../../node_modules/fbx2gltf', import.meta.url)) &&
    (process.arch === 'x64' || process.platform === 'darwin'));
