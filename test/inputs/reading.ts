import { expect } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { Color, Triangle, Vector3 } from 'three';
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

/** What a whole conversion writes, read back, with what the conversion said. */
export async function converted(files, options) {
  const { glb, said, size } = await convertFiles(files, options);
  return { ...(await read({ 'm.glb': glb })), said, size };
}

/** A material's base colour as `#RRGGBB` in sRGB, and then its alpha if it blends. */
export function hexOf(material) {
  const [red, green, blue, alpha] = material.getBaseColorFactor();
  const hex = new Color(red, green, blue).getHexString().toUpperCase();
  return `#${hex}${material.getAlphaMode() === 'BLEND' ? ` ${rounded([alpha])}` : ''}`;
}

/** For each node that draws, in order: its name, and then the colour of each primitive. */
export const coloredNodes = ({ document }) =>
  listLevelNodes(document)[0]
    .filter((node) => node.getMesh())
    .map((node) =>
      [
        node.getName(),
        ...node
          .getMesh()
          .listPrimitives()
          .map((each) => hexOf(each.getMaterial())),
      ].join(' '),
    );

/** A primitive's triangles, for three.js to measure. */
export function trianglesOf(primitive) {
  const positions = primitive.getAttribute('POSITION').getArray();
  const points = Array.from(primitive.getIndices().getArray(), (index) =>
    new Vector3().fromArray(positions, 3 * index),
  );
  return Array.from({ length: points.length / 3 }, (_, at) => new Triangle(...points.slice(3 * at, 3 * at + 3)));
}
