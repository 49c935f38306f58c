import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from '../helpers/folders';
import { model, png, save } from '../helpers/models';

/** A folder with an `art` folder of textured squares in it. A name may be followed by a count of triangles. */
export async function artFolder(...names) {
  const folder = scratchFolder();
  for (const [index, entry] of names.entries()) {
    const [name, triangles = 2] = [entry].flat();
    const { document, material } = model({
      triangles,
      maps: { baseColor: await png(16, 16, (x, y) => [x * 9, y * 9, index * 7]) },
    });
    material.getBaseColorTexture().setURI(`color${index}.png`);
    await save(join(folder, 'art', name), document);
  }
  return folder;
}

export function writeConfig(folder, config) {
  const path = join(folder, 'wmr-convert.json');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof config === 'string' ? config : JSON.stringify(config));
}

const portable = (path) => path.replaceAll('\\', '/');

/** From a run's JSON: each input with a value of its result. */
export const byInput = ({ assets }, pick) =>
  Object.fromEntries(assets.map((asset) => [portable(asset.input), pick(asset)]));
export const statuses = (report) => byInput(report, ({ status }) => status);
export const outputs = (report) => byInput(report, ({ output }) => portable(output));
export const runFindings = ({ findings }) =>
  Object.fromEntries(findings.map(({ place, code }) => [portable(place), code]));
