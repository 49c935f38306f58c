// The main heuristics of src/reduce/tuning.ts are switched off, each on a model that needs it. Were its code removed or
// broken, the two results would be the same.
import { expect, test } from '@jest/globals';
import { BoxGeometry, CylinderGeometry, TorusGeometry, TorusKnotGeometry } from 'three';
import { describeWithChromium } from '../helpers/environment';
import { boundsOf, countOpenEdges, middleOf, pose, run } from './inspect';
import { Model, plane, range, sphere } from './models';
import { useComparison } from './seeing/compare';
import { add, buildFins, buildStuds, matt } from './seeing/hard-models';
import { createProbe } from './shading';

const ONE_LEVEL = { plain: true, maxTextureSize: 256, maxTriangles: 1000 };
const [KEPT, BAKED] = [{ bake: 'never' }, { bake: 'always' }];
const UNMENDED = { mending: { rounds: 0 } };

/** A model of geometries, each with a material of one colour unless it is given one. */
async function modelOf(listParts) {
  const model = new Model();
  for (const [n, part] of (await listParts(model)).entries()) {
    const [geometry, material = matt(model, [0.9 - (n % 3) / 3, 0.5, 0.2 + (n % 3) / 3, 1])] = [part].flat();
    add(model, geometry, material);
  }
  return model;
}

const knot = (radius = 1) => new TorusKnotGeometry(radius, 0.3 * radius, 160, 24);
const insideOut = (geometry) => geometry.setIndex([...geometry.index.array].reverse());
const checks = async (model, size, squares, alpha = 255) =>
  matt(model).setBaseColorTexture(
    await model.texture(size, (u, v) =>
      (Math.floor(u * squares) + Math.floor(v * squares)) % 2 ? [255, 220, 0, 255] : [0, 0, 90, alpha],
    ),
  );
/** Open at the top, so that what stands in it is seen from few sides. */
const well = () => new CylinderGeometry(1.2, 1.2, 5, 8, 1, true).translate(0, 1.4, 0);
const twoSided = (model) => matt(model).setDoubleSided(true);

const countWhere =
  (isCounted) =>
  async ({ after }) =>
    (await pose(after)).map(middleOf).filter(isCounted).length;
const lackOfAreaInFront = async ({ after }) =>
  1 / (await pose(after)).reduce((sum, triangle) => sum + (triangle.a.z > 1.3) * triangle.getArea(), 0.01);
const countCode =
  (code) =>
  ({ codes }) =>
    codes.filter((other) => other === code).length;

/** The share of the atlas that the triangles on one side of the model have. */
async function shareOfAtlas({ after }, isCounted) {
  const areas = (await pose(after)).map((triangle) => {
    const [a, b, c] = triangle.vertices.map((n) =>
      [0, 1].map((k) => triangle.mesh.geometry.attributes.uv.getComponent(n, k)),
    );
    return [isCounted(middleOf(triangle)), Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]))];
  });
  return areas.reduce((sum, [counts, area]) => sum + counts * area, 0) / areas.reduce((sum, [, area]) => sum + area, 0);
}

describeWithChromium('without', () => {
  const compare = useComparison();
  const unlikeness = async (result) => (await compare(result, { views: 6 })).unlikeness;
  const holes = async (result) => (await compare(result, { views: 24 })).holes;

  // `harm` gives a figure that is greater when the heuristic is off.
  test.each([
    {
      name: 'dropping outlines, a hull cuts through its model',
      off: { decals: { outlinesUpTo: Infinity } },
      parts: (model) => [knot(), [insideOut(new TorusKnotGeometry(1, 0.31, 160, 24)), matt(model, [0, 0, 0, 1])]],
      harm: unlikeness,
      by: 1.03,
    },
    {
      name: 'pictures of gaps, grooves have holes',
      off: { gaps: { views: [1] } },
      build: buildFins,
      options: KEPT,
      harm: holes,
    },
    {
      name: 'a reserve for neighbours, grooves have holes',
      base: { gaps: { views: [16] } },
      off: { gaps: { views: [16], reserve: 0, shared: 0 } },
      build: buildFins,
      options: KEPT,
      harm: holes,
    },
    {
      name: 'counting covered pixels, a part deep in a well goes',
      off: { gaps: { coveredWeight: 0 } },
      parts: (model) => [
        [well().scale(1, 2, 1), twoSided(model)],
        new BoxGeometry(3, 0.1, 3).translate(0, -2.2, 0),
        sphere(30, 0.8).translate(0, -1.2, 0),
      ],
      options: KEPT,
      harm: async (result) => 1 / (await countWhere(({ x, y, z }) => Math.hypot(x, y + 1.2, z) < 0.85)(result)),
    },
    {
      name: 'closing hairlines, triangles go to what lies behind cracks',
      off: { gaps: { hairline: 0 } },
      parts: () => [
        sphere(30, 0.7),
        ...range(40).map((n) => new CylinderGeometry(1, 1, 2, 1, 1, true, (n * Math.PI) / 20, Math.PI / 20 - 0.001)),
        ...[-1, 1].map((y) => new BoxGeometry(2.1, 0.1, 2.1).translate(0, y, 0)),
      ],
      options: KEPT,
      harm: countWhere((middle) => middle.length() < 0.75),
    },
    {
      name: 'keeping sides whole, a closed surface has openings',
      base: { gaps: { reserve: 0 } },
      off: { visibility: { nearlyWhole: 0 } },
      parts: () => [sphere(30), new BoxGeometry(0.6, 0.6, 0.6).translate(1, 0, 0)],
      options: KEPT,
      harm: async ({ after }) =>
        countOpenEdges(
          (await pose(after)).filter(({ a, b, c }) =>
            [a, b, c].every((corner) => Math.abs(corner.length() - 1) < 0.05),
          ),
        ),
    },
    {
      name: 'weighing exposure, what is seldom seen takes more triangles',
      off: { simplifying: { exposurePower: 0 } },
      parts: (model) => [[well(), twoSided(model)], sphere(30), sphere(30).translate(4, 0, 0)],
      options: KEPT,
      harm: countWhere((middle) => middle.length() < 1.05),
    },
    {
      name: 'weighing area, small parts take more triangles',
      off: { simplifying: { areaPower: 0 } },
      parts: () => [sphere(30), sphere(30, 0.1).translate(1.5, 0, 0)],
      options: BAKED,
      harm: countWhere(({ x }) => x > 1.2),
    },
    {
      name: 'weighing wires, they thin out',
      off: { simplifying: { wirePower: 0 } },
      parts: () => [knot(), new TorusGeometry(1.5, 0.02, 8, 60).translate(0, 0, 1.5)],
      options: BAKED,
      harm: lackOfAreaInFront,
    },
    {
      name: 'tubes for rods, they vanish',
      off: { rods: { share: 0 } },
      parts: () => [
        knot(),
        ...range(8).map((n) => new CylinderGeometry(0.005, 0.005, 3, 8, 1 + 7 * (n % 2)).translate(n / 4 - 1, 0, 1.5)),
      ],
      options: BAKED,
      harm: lackOfAreaInFront,
    },
    {
      name: 'pins, a model shrinks',
      off: { simplifying: { pinsFrom: Infinity } },
      parts: () => [knot(), sphere(4, 0.004).translate(0, 3, 0)],
      options: KEPT,
      harm: async ({ after }) => 3.1 - boundsOf(await pose(after)).max.y,
    },
    {
      name: 'small steps, the shape is further off',
      off: { effort: { step: 0.01 } },
      parts: () => [sphere(60), new TorusGeometry(1.5, 0.3, 40, 120)],
      options: { ...KEPT, maxTriangles: 400 },
      harm: unlikeness,
      by: 1.03,
    },
    {
      name: 'weighing normals, shading smears',
      off: { simplifying: { normalWeight: 0 } },
      parts: () => [sphere(20).translate(3, 0, 0), new CylinderGeometry(1, 1, 2, 64, 20)],
      options: KEPT,
      harm: unlikeness,
      by: 1.03,
    },
    {
      name: 'weighing UVs, a map slides',
      off: { simplifying: { uvWeight: 1e-6 } },
      async parts(model) {
        const geometry = plane(40);
        geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = value * value));
        // On a flat plane, any weight at all would decide.
        const { position } = geometry.attributes;
        for (const n of range(position.count)) position.setZ(n, position.getX(n) > 0.3 ? 0.002 * Math.sin(n * n) : 0);
        return [[geometry, (await checks(model, 64, 8)).setDoubleSided(true)]];
      },
      options: { ...KEPT, maxTriangles: 60 },
      harm: unlikeness,
    },
    {
      name: 'smooth normals, a baked ball needs more vertices',
      off: { baking: { smoothCosine: 1 } },
      parts: () => [sphere(40)],
      options: BAKED,
      harm: ({ json }) => json.accessors[json.meshes[0].primitives[0].attributes.POSITION].count,
    },
    {
      name: 'texels by exposure, what is seldom seen takes more of them',
      off: { baking: { exposurePower: 0 } },
      parts: (model) => [[well(), twoSided(model)], sphere(30), sphere(30).translate(4, 0, 0)],
      options: BAKED,
      harm: (result) => shareOfAtlas(result, (middle) => middle.length() < 1.05),
    },
    {
      name: 'texels by detail, an even surface takes more of them',
      off: { baking: { detailPower: 0 } },
      parts: async (model) => [sphere(30), [sphere(30).translate(3, 0, 0), await checks(model, 256, 64)]],
      options: BAKED,
      harm: (result) => shareOfAtlas(result, ({ x }) => x < 1.5),
    },
    {
      name: 'baking cut-outs, a leaf on a corner of a large map blurs',
      off: { baking: { worthAnAtlas: Infinity } },
      async parts(model) {
        const geometry = plane(40);
        geometry.attributes.uv.array.forEach((value, at, uvs) => (uvs[at] = value / 8));
        return [[geometry, (await checks(model, 512, 256, 0)).setAlphaMode('MASK')]];
      },
      options: { ...BAKED, maxTextureSize: 128 },
      async harm({ after }) {
        const look = await createProbe(after);
        return range(32).filter((n) => look([(n + 0.5) / 32 - 0.5, 0.5 / 32 - 0.5, 1])[0].alpha !== n % 2).length;
      },
    },
    {
      name: 'mending, studs that shrink leave holes',
      base: {},
      off: UNMENDED,
      build: buildStuds,
      options: { ...KEPT, maxTriangles: 700 },
      harm: holes,
    },
    {
      name: 'a difference that is good enough, a mild reduction is baked too',
      off: { effort: { goodEnough: 0 } },
      parts: () => [sphere(30)],
      options: { maxTriangles: 3000 },
      harm: ({ findings }) => findings.filter(({ message }) => message.includes('a draft had')).length,
    },
    {
      name: 'trusting a clear win, every level is made twice',
      base: { effort: { clearWin: 1 } },
      off: { effort: { clearWin: Infinity } },
      parts: () => [knot()],
      options: { plain: false, maxTriangles: 600 },
      harm: ({ findings }) => findings.filter(({ message }) => message.includes('a draft had')).length,
    },
    {
      name: "baking's handicap, it wins more often",
      base: { choosing: { handicap: 100 } },
      off: { choosing: { handicap: 1 } },
      parts: () => [knot()],
      harm: countCode('FIT_BAKED'),
    },
    {
      name: 'more rays at edges, thin lines break',
      off: { effort: { edgeContrast: Infinity } },
      parts: (model) => [
        plane(40),
        ...range(6).map((n) => [
          plane(1)
            .scale(0.9, 0.0025, 1)
            .rotateZ(0.1)
            .translate(0, n / 8 - 0.3, 0.001),
          matt(model, [0, 0, 0, 1]),
        ]),
      ],
      options: BAKED,
      async harm({ after }) {
        const look = await createProbe(after);
        const darkestAt = (x) =>
          Math.min(...range(9).map((n) => look([x, 0.1003 * x - 0.3 + (n - 4) / 1000, 1])[0].color[2]));
        return range(60).filter((n) => darkestAt(n / 80 - 0.37) > 0.47).length;
      },
    },
  ])('$name', async ({ base = UNMENDED, off, parts, build = () => modelOf(parts), options, harm, by = 1.1 }) => {
    const [model, figures] = [await build(), []];
    for (const tuning of [base, { ...base, ...off }])
      figures.push(await harm(await run(model, { ...ONE_LEVEL, ...options, tuning })));
    expect(figures[1]).toBeGreaterThan(by * figures[0]);
  });
});
