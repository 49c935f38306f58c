import { expect } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { convert, ConvertError, readAsset } from '../../dist/index.js';
import { scratchFolder } from '../helpers/folders';
import { validatorErrors } from '../helpers/validator';
import { writeFiles } from './builders/files';

/** Writes the files to a new folder and reads the first. */
export async function read(files, options = {}) {
  const [folder, findings] = [scratchFolder(), []];
  const asset = await readAsset(writeFiles(folder, files), {
    ...options,
    onFinding: (finding) => findings.push(finding),
  });
  const root = asset.document.getRoot();
  const primitives = root.listMeshes().flatMap((mesh) => mesh.listPrimitives());
  const [primitive] = primitives;
  return {
    ...asset,
    folder,
    findings,
    said: saidIn(findings),
    root,
    primitives,
    primitive,
    material: primitive?.getMaterial(),
  };
}

/** The same for a whole conversion, whose output has to pass the validator. */
export async function convertFiles(files, options = {}) {
  const folder = scratchFolder();
  const output = join(folder, 'out.glb');
  const report = await convert(writeFiles(folder, files), { output, threads: 1, quality: 'fast', ...options });
  const glb = readFileSync(output);
  expect(await validatorErrors(glb)).toEqual([]);
  return { ...report, glb, said: saidIn(report.findings) };
}

/** The error of a conversion that has to fail, by the model's name, and leave an earlier output alone. */
export async function refusal(files, options = {}) {
  const folder = scratchFolder();
  const [output, model] = [writeFiles(folder, { 'out.glb': 'earlier' }), writeFiles(folder, files)];
  const error = await convert(model, { output, threads: 1, ...options }).then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ConvertError);
  expect(error.message.slice(0, model.length + 2)).toBe(`${model}: `);
  expect(readFileSync(output, 'utf8')).toBe('earlier');
  return `${error.code} ${error.message.slice(model.length + 2)}`;
}

function saidIn(findings) {
  return findings
    .map(({ severity, code, place, message }) => `${severity} ${code} ${place ?? ''}: ${message}`)
    .join('\n');
}

/** The first texel of a PNG or JPEG texture, as RGBA. */
export async function firstTexel(texture) {
  return [...(await sharp(texture.getImage()).ensureAlpha().raw().toBuffer()).subarray(0, 4)];
}

/** To four decimal places, without negative zeros. */
export const rounded = (values) => Array.from(values, (value) => Math.round(value * 1e4) / 1e4 + 0);
