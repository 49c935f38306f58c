/**
 * A million triangles in each format and a tenth of that, and a folder of small FBX files. With WMR_BASELINE set to the bin/wmr-convert.js
 * of another checkout, that one converts the FBX files too.
 */
import { join } from 'node:path';
import { modelPart, parts } from '../test/inputs/builders/3mf.js';
import { collada, geometry } from '../test/inputs/builders/collada.js';
import { asciiFbx, binaryFbx, Fbx, layer } from '../test/inputs/builders/fbx.js';
import { writeFiles } from '../test/inputs/builders/files.js';
import { binaryStl, ply } from '../test/inputs/builders/scans.js';
import { zip } from '../test/inputs/builders/zip.js';
import { LAUNCHER, measure, medians, printTable, timeAndPeak, TINY, withScratch } from './shared/measure.js';

/** Of quads: 708 × 708 make 1,002,528 triangles. */
const LARGE_SIDE = TINY ? 10 : 708;
const SMALL_FILES = TINY ? 2 : 100;

interface Terrain {
  points: number[][];
  faces: number[][];
}

function makeTerrain(side: number, seed: number = 0): Terrain {
  const cells = (count: number): number[][] =>
    Array.from({ length: count * count }, (_, at) => [at % count, Math.floor(at / count)]);
  return {
    points: cells(side + 1).map(([x, y]) => [x / side, y / side, Math.sin(x / 9 + seed) * Math.cos(y / 7) * 0.01]),
    faces: cells(side).map(([x, y]) => [0, 1, side + 2, side + 1].map((step) => y * (side + 1) + x + step)),
  };
}

/** As modelling tools write it: a normal for each corner, and indexed UVs. */
function toFbx({ points, faces }: Terrain): unknown[] {
  const corners = faces.flat();
  const normals = corners.flatMap((point) => [points[point][2], 0, Math.sqrt(1 - points[point][2] ** 2)]);
  const uvs = points.flatMap(([x, y]) => [x, y]);
  const layers = [layer('Normal', normals), layer('UV', uvs, { index: corners })];
  const fbx = new Fbx();
  fbx.material(fbx.mesh('Terrain', {}, { points: points.flat(), faces, layers }));
  return fbx.records();
}

const toTriangles = (faces: number[][]): number[][] =>
  faces.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);

const LARGE_FILES: Record<string, (terrain: Terrain) => Uint8Array | string> = {
  'binary.fbx': (terrain) => binaryFbx(toFbx(terrain)),
  'ascii.fbx': (terrain) => asciiFbx(toFbx(terrain)),
  'ascii.obj': ({ points, faces }) =>
    points.map((point) => `v ${point.map((value) => value.toFixed(6)).join(' ')}\n`).join('') +
    faces.map((face) => `f ${face.map((point) => point + 1).join(' ')}\n`).join(''),
  'binary.stl': ({ points, faces }) => binaryStl(toTriangles(faces).map((face) => face.map((point) => points[point]))),
  'binary.ply': ({ points, faces }) =>
    ply('binary_little_endian', {
      vertex: ['float x, float y, float z', points],
      face: ['list uchar int vertex_indices', toTriangles(faces).map((face) => [face])],
    }),
  'model.3mf': ({ points, faces }) => {
    const vertices = points.map(([x, y, z]) => `<vertex x="${x.toFixed(6)}" y="${y.toFixed(6)}" z="${z.toFixed(6)}"/>`);
    const triangles = toTriangles(faces).map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`);
    const mesh = `<mesh><vertices>${vertices.join('')}</vertices><triangles>${triangles.join('')}</triangles></mesh>`;
    return zip(parts(modelPart(`<object id="1">${mesh}</object>`)), { level: 1 });
  },
  'model.dae': ({ points, faces }) =>
    collada({
      libraries: geometry({
        points: points.flat(),
        form: 'triangles',
        faces: `<p>${toTriangles(faces).flat().join(' ')}</p>`,
      }),
    }),
};

export function benchReaders(): Promise<void> {
  const baseline = process.env.WMR_BASELINE;
  return withScratch(async (scratch) => {
    let runs = 0;
    const time = (input: string, isFolder: boolean, hasPeer: boolean): string[] =>
      medians(
        3,
        ...[LAUNCHER, ...(baseline && hasPeer ? [baseline] : [])].map((launcher) => () => {
          // A folder run with an earlier output would find all its work done.
          const output = join(scratch, isFolder ? `out${runs++}` : 'out.glb');
          return measure(launcher, input, '-o', output, '-quiet');
        }),
      ).flatMap(timeAndPeak);

    const terrains = [Math.round(LARGE_SIDE / Math.sqrt(10)), LARGE_SIDE].map((side) => makeTerrain(side));
    const rows = Object.entries(LARGE_FILES).flatMap(([name, encode]) =>
      terrains.map((terrain) => [
        `${(2 * terrain.faces.length).toLocaleString('en-US')} triangles, ${name}`,
        ...time(writeFiles(scratch, { [name]: encode(terrain) }), false, /fbx|obj/.test(name)),
      ]),
    );
    for (let seed = 0; seed < SMALL_FILES; seed++) {
      writeFiles(join(scratch, 'small'), { [`${seed}.fbx`]: binaryFbx(toFbx(makeTerrain(16, seed))) });
    }
    rows.push([`${SMALL_FILES} FBX files of 512 triangles`, ...time(join(scratch, 'small'), true, true)]);
    const head = ['Input', 'Seconds', 'Peak, MiB', ...(baseline ? ['Baseline seconds', 'Baseline peak, MiB'] : [])];
    printTable('Whole conversions, median of three', [head, ...rows]);
  });
}
