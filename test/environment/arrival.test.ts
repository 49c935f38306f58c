import { getBounds } from '@gltf-transform/core';
import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { join } from 'node:path';
import { check, place } from '../../dist/index.js';
import { findArrival } from '../../dist/stages/place.js';
import { scratchFolder } from '../helpers/folders';
import { converted, rounded } from '../helpers/glb';
import { animate, io, save } from '../helpers/models';
import { built, ENVIRONMENT, turn } from './rooms';

const ARRIVAL_CODES = ['NO_FLOOR', 'NO_HEADROOM', 'SIZE_UNLIKELY'];

async function arrived(shape, arrive, options = {}) {
  const glb = await converted(built(shape), { ...ENVIRONMENT, arrive, ...options });
  const nodes = (await io.read(glb.path)).getRoot().listNodes();
  const node = (name) => nodes.find((each) => each.getName() === name);
  return {
    ...glb,
    faults: glb.codes.filter((code) => ARRIVAL_CODES.includes(code)),
    positionOf: (name) => rounded(node(name).getWorldTranslation()),
    backOf: (name) => rounded(node(name).getWorldMatrix().slice(8, 11)),
    boundsOf: (name) => getBounds(node(name)),
  };
}

const farRoom = ({ room }) => room([100, 30, 50], [110, 33, 58], { name: 'Room' });

describe('-arrive', () => {
  test("a point is in the model's own units, after -rotate", async () => {
    const shape = ({ add }) => add('Mark').setTranslation([1, 2, 3]);
    expect((await arrived(shape, [1, 2, 4])).positionOf('Mark')).toEqual([0, 0, -1]);
    expect((await arrived(shape, [3, 2, -1], { rotate: [0, 90, 0] })).positionOf('Mark')).toEqual([0, 0, 0]);
    const { boundsOf } = await arrived(farRoom, [105, 30, 54], { size: 20 });
    expect(rounded(boundsOf('Room').min)).toEqual([-10, 0, -8]);
  });

  test.each([
    ['a name', 'Eye'],
    ["the camera's own name", 'Lens'],
    ['auto', 'auto'],
  ])('a camera gives the floor under it and the direction, by %s, also through -fit', async (_, arrive) => {
    const shape = (parts) => {
      farRoom(parts);
      parts.room([100, 33.2, 50], [110, 36, 58]);
      const eye = parts.camera('Eye', [2, 1.7, 3]).setRotation(turn(0, -20));
      eye.getCamera().setName('Lens');
      parts.add().setTranslation([102, 30, 55]).setRotation(turn(1, 90)).addChild(eye);
      parts.camera('Other', [105, 35, 55]);
    };
    for (const fit of [false, true]) {
      const { positionOf, backOf, faults } = await arrived(shape, arrive, { fit });
      expect([positionOf('Eye'), backOf('Eye'), faults]).toEqual([[0, 1.7, 0], [0, 0.342, 0.9397], []]);
    }
  });

  test('a camera that looks straight down faces the top of its picture', async () => {
    const { positionOf } = await arrived((parts) => {
      farRoom(parts);
      const eye = parts.camera('Eye', [0, 0, 0]).setRotation(turn(0, -90));
      parts.add().setTranslation([105, 32, 54]).setRotation(turn(1, 90)).addChild(eye);
      parts.add('Ahead').setTranslation([103, 30, 54]);
    }, 'Eye');
    expect(positionOf('Ahead')).toEqual([0, 0, -2]);
  });

  test('a node may be sunk a little, and a mesh whose origin is elsewhere counts by its middle', async () => {
    const shape = (parts) => {
      farRoom(parts);
      parts.add('Spawn').setTranslation([103, 29.95, 52]);
      parts.box([106, 30, 54], [108, 30.02, 56], { name: 'Rug' });
    };
    expect((await arrived(shape, 'Spawn')).positionOf('Spawn')).toEqual([0, -0.05, 0]);
    expect(rounded((await arrived(shape, 'Rug')).boundsOf('Rug').max)).toEqual([1, 0, 1]);
  });

  test('leaves are neither floor nor obstacle', async () => {
    const { positionOf, faults } = await arrived((parts) => {
      farRoom(parts);
      const material = parts.document.createMaterial().setAlphaMode('MASK');
      for (const y of [30.8, 31.7])
        parts.floor([0, 0, 0], 1, { material }).setTranslation([105, y, 54]).setRotation(turn(0, 20));
      parts.camera('Eye', [105, 31.6, 54]);
    }, 'auto');
    expect([positionOf('Eye'), faults]).toEqual([[0, 1.6, 0], []]);
  });

  test('a camera outside is used if it is named, with a warning, and auto passes it over', async () => {
    const shape = (parts) => [farRoom(parts), parts.camera('Outside', [0, 40, 0])];
    const named = await arrived(shape, 'Outside');
    expect([named.positionOf('Outside'), named.codes]).toEqual([
      [0, 1.6, 0],
      expect.arrayContaining(['ARRIVAL_GUESSED']),
    ]);
    expect((await arrived(shape, 'auto')).codes).toEqual(['CAMERA_PASSED_OVER', 'PLACED']);
  });

  test('an unknown name is refused with the nearest, and auto says so when there is no floor', async () => {
    await expect(arrived(farRoom, 'room')).rejects.toThrow(/in\.glb: -arrive "room" names no node .* "Room"/);
    const wall = ({ box }) => box([0, 0, 0], [9, 3, 0], { faces: ['front'] });
    const { report } = await arrived(wall, 'auto');
    expect(report.findings).toMatchObject([
      { code: 'ARRIVAL_GUESSED' },
      { remedy: expect.stringContaining('-rotate') },
    ]);
  });

  test('arriving again changes no byte', async () => {
    for (const hasCamera of [false, true]) {
      const shape = (parts) => [
        farRoom(parts),
        hasCamera && parts.camera('Eye', [103, 31, 53]).setRotation(turn(1, 33)),
      ];
      const first = await arrived(shape, 'auto');
      const second = await converted(first.path, { ...ENVIRONMENT, arrive: 'auto' });
      expect(second.report.sha256).toBe(first.report.sha256);
    }
  });

  test('the keyframes of a root move with it', async () => {
    const { json, values } = await arrived((parts) => {
      farRoom(parts);
      parts.camera('Eye', [105, 31, 54]).setRotation(turn(1, 90));
      animate(parts.document, parts.add('Bird'), { values: [104, 32, 54, 103, 32, 54] });
    }, 'auto');
    expect(rounded(values(json.animations[0].samplers[0].output))).toEqual([0, 2, -1, 0, 2, -2]);
  });

  test('findArrival gives the same place before the move, in the units of the model', () => {
    const document = built((parts) => {
      parts.room([0, 0, 0], [1000, 300, 800]);
      parts.camera('Eye', [200, 160, 300]).setRotation(turn(1, 90));
    });
    const { point, forward, up, metre } = findArrival(document, { arrive: 'auto', size: 10, rotate: [0, 30, 0] });
    expect([point, forward, up].map(rounded)).toEqual([
      [200, 0, 300],
      [-1, 0, 0],
      [0, 1, 0],
    ]);
    expect(metre).toBeCloseTo(126.6, 1);
    expect(rounded(findArrival(document).forward)).toEqual([0, 0, -1]);
  });
});

describe('auto without a camera finds the main floor', () => {
  const hall = ({ room }, options = {}) => room([20, 5, 20], [30, 8, 28], { name: 'Main', ...options });
  test.each([
    ['under a roof', (parts) => [hall(parts), parts.box([19, 4, 19], [31, 8.5, 29])]],
    [
      'of a two-sided shell',
      (parts) => hall(parts, { inward: false, material: parts.document.createMaterial().setDoubleSided(true) }),
    ],
    ['of a mirrored room', (parts) => hall(parts).setScale([-1, 1, 1])],
    [
      'between a cellar and a loft',
      (parts) => [hall(parts), ...[1.5, 8.3].map((y) => parts.room([20, y, 20], [25, y + 3, 24]))],
    ],
    ['beside a pillar in its middle', (parts) => [hall(parts), parts.box([23, 5, 22], [27, 8, 26])]],
    ['beside a table in its middle', (parts) => [hall(parts), parts.box([23, 5.7, 22], [27, 5.8, 26])]],
    ['beside a bed that covers most of it', (parts) => [hall(parts), parts.box([22, 5, 20], [30, 5.3, 28])]],
    ['inside a sky box', (parts) => [hall(parts), parts.room([-500, -500, -500], [500, 500, 500])]],
    ['on a lawn', (parts) => [hall(parts), parts.floor([35, 4.95, 35], 40)]],
  ])('%s', async (_, shape) => {
    const { boundsOf, faults } = await arrived(shape, 'auto');
    const { min, max } = boundsOf('Main');
    expect([faults, rounded(min)[1]]).toEqual([[], 0]);
    expect(Math.min(-min[0], -min[2], max[0], max[2])).toBeGreaterThan(0.5);
  });

  test('and leaves an origin that is on it', async () => {
    expect((await arrived(({ room }) => room([-1, 0, -9], [9, 3, 1]), 'auto')).codes).toEqual([]);
  });

  test('at the same spot whatever is done to the model', async () => {
    const shape = (parts) => {
      const material = parts.document.createMaterial().setDoubleSided(true);
      parts.room([20, 5, 20], [24, 7.5, 23], { material });
      for (let n = 0; n < 12; n++)
        parts.box([20.2 + 0.2 * n, 5, 20.5], [20.3 + 0.2 * n, 5.3 + n / 20, 21], { material });
    };
    const placements = [];
    for (const options of [{}, { fit: true }, { fit: true, maxTriangles: 30 }, { light: true, quality: 'fast' }])
      placements.push((await arrived(shape, 'auto', options)).json.asset.extras.wmrConvertPlacement);
    expect(placements).toEqual(placements.map(() => placements[0]));
  });

  test('clear of any furniture', async () => {
    const metres = (max) => fc.integer({ min: 0, max: max * 10 }).map((tenths) => tenths / 10);
    const crates = fc.array(fc.tuple(metres(8), metres(8), metres(2), metres(2)), { maxLength: 7 });
    const property = fc.asyncProperty(crates, async (all) => {
      const document = built(({ room, box }) => {
        room([0, 0, 0], [10, 3, 10]);
        for (const [x, z, side, height] of all) box([x, 0, z], [x + side + 0.1, height + 0.3, z + side + 0.1]);
      });
      await document.transform(place({ arrive: 'auto' }));
      const [room, ...others] = document.getRoot().listNodes().map(getBounds);
      expect(room.min[1]).toBeCloseTo(0);
      for (const { min, max } of others) expect(Math.max(min[0], -max[0], min[2], -max[2])).toBeGreaterThan(0.3);
    });
    await fc.assert(property, { seed: 7, numRuns: 25 });
  });
});

describe('check', () => {
  const findingsOf = async (shape) =>
    (await check(await save(join(scratchFolder(), 'in.glb'), built(shape)), ENVIRONMENT)).findings.filter(({ code }) =>
      ARRIVAL_CODES.includes(code),
    );
  const scaled = (factor) => (parts) => parts.room([-5, 0, -4], [5, 3, 4]).setScale([factor, factor, factor]);
  const furnished = (min, max) => (parts) => [scaled(1)(parts), parts.box(min, max)];

  test.each([
    ['a floor far away', farRoom, ['NO_FLOOR'], /no floor/],
    ['an origin at eye height', ({ room }) => room([-5, -1.6, -4], [5, 2.4, 4]), ['NO_FLOOR'], /1\.6 m above/],
    ['a table', furnished([-1, 0.7, -1], [1, 0.8, 1]), ['NO_HEADROOM'], /0\.7 m of headroom/],
    ['a wall', furnished([0.02, 0, -4], [0.2, 3, 4]), ['NO_HEADROOM'], /inside a wall/],
    ['a pillar', furnished([-1, 0, -1], [1, 3, 1]), ['NO_HEADROOM'], /inside a wall/],
    ['centimetres', scaled(100), ['SIZE_UNLIKELY'], /300 m high.*-size 10 /],
    ['millimetres', scaled(1000), ['SIZE_UNLIKELY'], /-size 10 /],
    ['inches', scaled(1 / 0.0254), ['SIZE_UNLIKELY'], /-size 10 /],
    ["a doll's house", scaled(0.3), ['SIZE_UNLIKELY', 'NO_HEADROOM'], /0\.9 m high/],
    ['a floor of 1 cm', ({ floor }) => floor([1, 1, 1], 0.01), ['SIZE_UNLIKELY', 'NO_FLOOR'], /0\.01 m wide/],
    ['a floor of 20 km', ({ floor }) => floor([0, 0, 0], 20_000), ['SIZE_UNLIKELY'], /-size 20 /],
  ])('warns of %s, and its remedy cures', async (_, shape, codes, text) => {
    const findings = await findingsOf(shape);
    expect(findings.map(({ code }) => code)).toEqual(codes);
    expect(`${findings[0].message} ${findings[0].remedy}`).toMatch(text);
    for (const { remedy } of findings) {
      const [, size, arrive] = /^convert with -profile environment(?: -size (\S+))? -arrive (auto)$/.exec(remedy);
      expect((await arrived(shape, arrive, { size: size && Number(size) })).faults).toEqual([]);
    }
  });

  test.each([
    ['a room', scaled(1)],
    ['a cathedral', scaled(15)],
    ['a stool against the legs', furnished([0.05, 0, -1], [1, 0.5, 1])],
    ['open ground', ({ floor }) => floor([0, 0, 0], 2000)],
    ['a thin slab', ({ box }) => box([-5, -0.2, -5], [5, 0, 5])],
    ['a small, thick slab', ({ box }) => box([-3, -1, -3], [3, 0, 3])],
    [
      'a two-sided block',
      ({ box, document }) => box([-3, -1, -3], [3, 0, 3], { material: document.createMaterial().setDoubleSided(true) }),
    ],
    ['a slope', ({ floor }) => floor([0, 0, 0], 10).setRotation(turn(0, 25))],
    ['an island in a sky box', ({ floor, room }) => [floor([0, 0, 0], 30), room([-4e3, -4e3, -4e3], [4e3, 4e3, 4e3])]],
    ['a platform with a bench', ({ box }) => [box([-5, -0.2, -5], [5, 0, 5]), box([2, 0, 2], [3, 0.9, 3])]],
    ['a tall cliff', ({ box }) => box([-100, -150, -100], [100, 0, 100])],
  ])('passes %s', async (_, shape) => {
    expect(await findingsOf(shape)).toEqual([]);
  });
});

test.each([
  [{}, [0, 0, -1]],
  [{ rotate: [0, 0, 0] }, [-1, 0, 0]],
])('with %j, the long side of a hall lies along %j', async (options, direction) => {
  const hall = ({ room, add }) => [room([-11, 0, -1.6], [1, 3, 1.6]), add('Far end').setTranslation([-1, 0, 0])];
  expect((await arrived(hall, 'auto', options)).positionOf('Far end')).toEqual(direction);
});
