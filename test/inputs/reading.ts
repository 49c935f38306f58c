import { expect } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { convert, ConvertError, readAsset } from '../../dist/index.js';
import { measureBounds } from '../../dist/scene/bounds.js';
import { listLevelNodes } from '../../dist/scene/levels.js';
import { Pose } from '../../dist/scene/pose.js';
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
    node: (name) => root.listNodes().find((node) => node.getName() === name),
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

/** The box around a document's best level, or around some nodes: at rest, or at a time of an animation. */
export function boxOf({ document }, { nodes = listLevelNodes(document)[0], time, animation = 0 } = {}) {
  const pose = time === undefined ? new Pose() : Pose.at(document.getRoot().listAnimations()[animation], time);
  const { min, max } = measureBounds(nodes, pose);
  return rounded([...min, ...max]);
}

export const valuesOf = (primitive, semantic) => rounded(primitive.getAttribute(semantic).getArray());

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
