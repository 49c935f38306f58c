import { getBounds } from '@gltf-transform/core';
import { KHRLightsPunctual } from '@gltf-transform/extensions';
import { describe, expect, test } from '@jest/globals';
import { converted, rounded } from '../helpers/glb';
import { addPart, animate, io, model, rig } from '../helpers/models';
import { ENVIRONMENT } from './rooms';

/** More parts than the home has nodes, in a row, all of one material. */
function crowd(names = [], triangles = 2) {
  const built = model({ triangles });
  const parts = [...names, ...Array.from({ length: 80 }, (_, at) => `Part ${at}`)].map((name, at) => {
    const part = addPart(built.document, { name, triangles });
    part.primitive.setMaterial(built.material);
    part.node.setTranslation([at + 1, 0, 0]).setExtras({ id: at });
    return part;
  });
  return { ...built, parts };
}

async function fitted(document, keep, options = {}) {
  const glb = await converted(document, { fit: true, keep, minVersion: '1803', ...options });
  const nodes = (await io.read(glb.path)).getRoot().listNodes();
  return { ...glb, named: (name) => nodes.filter((node) => node.getName() === name) };
}

const spanOf = (node) => rounded([getBounds(node).min[0], getBounds(node).max[0]]);

describe('-keep', () => {
  test.each([
    ['a launcher', {}],
    ['an environment', ENVIRONMENT],
  ])('leaves a node of %s with its name, extras, place and own mesh', async (_, options) => {
    const { document, scene, parts } = crowd(['Door']);
    const group = document.createNode('Group').setTranslation([0, 0, 5]);
    scene.addChild(group.addChild(parts[0].node).addChild(document.createNode('Socket').setTranslation([0, 2, 0])));
    const { named, report } = await fitted(document, ['Door', 'Socket'], options);
    const [[door], [socket]] = ['Door', 'Socket'].map(named);
    expect([report.ok, door.getExtras(), spanOf(door)]).toEqual([true, { id: 0 }, [0.5, 1.5]]);
    expect([door, socket].map((node) => rounded(node.getWorldTranslation()))).toEqual([
      [1, 0, 5],
      [0, 2, 5],
    ]);
  });

  test('a kept group still carries what was under it', async () => {
    const { document, scene, parts } = crowd();
    scene.addChild(document.createNode('Drawer').addChild(parts[3].node).addChild(parts[4].node));
    expect(spanOf((await fitted(document, ['Drawer'])).named('Drawer')[0])).toEqual([3.5, 5.5]);
  });

  test('takes globs, for which a name is no path, and reports one that matches nothing', async () => {
    const wanted = ['Btn.001', 'Btn/a\\b', 'Cube (1)', 'Slot[2]', '!Hot', 'L1', 'a+b'];
    const { document } = crowd([...wanted, 'Cube 1', 'L2']);
    const keep = ['Btn*', 'Cube (?)', 'Slot[2]', '!H*', 'L[!2]', '{a+b,x}', 'part 7', 'Nothing*'];
    const { json, report } = await fitted(document, keep);
    expect(
      json.nodes
        .filter(({ extras }) => extras?.id >= 0)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(wanted.sort());
    expect(report.findings.filter(({ code }) => code === 'KEEP_UNMATCHED')).toMatchObject([
      { severity: 'warning', remedy: 'did you mean "Part 7"?' },
      { message: expect.stringContaining('"Nothing*"') },
    ]);
  });

  test('holds in every level that is made', async () => {
    const { named } = await fitted(crowd(['Door'], 40).document, ['Door'], { maxTriangles: 1000 });
    expect(named('Door').map((node) => [node.getExtras().id, node.getMesh() !== null])).toEqual(
      Array(3).fill([0, true]),
    );
  });

  test('holds for a moving part that would be merged with its twins, or made a joint', async () => {
    for (const isTwin of [true, false]) {
      const { document, parts } = crowd();
      for (const { node } of parts.slice(45)) node.dispose();
      for (const [at, { node }] of parts.slice(0, 45).entries())
        animate(document, node.setTranslation([0, 0, 0]), {
          name: 'All',
          values: [0, 0, 0, 0, isTwin ? 1 : at + 1, 0],
        });
      const { named, report } = await fitted(document, ['Part 0', 'Part 9']);
      const own = ['Part 0', 'Part 9']
        .flatMap(named)
        .map((node) => node.getMesh().listPrimitives()[0].getIndices().getCount());
      expect([report.ok, own]).toEqual([true, [6, 6]]);
    }
  });

  test('a kept joint that no animation moves still moves its vertices', async () => {
    const built = crowd();
    rig(built, { jointCount: 70, joints: [69, 0, 0, 0], weights: [1, 0, 0, 0] });
    const { json } = await fitted(built.document, ['* joint 69']);
    expect(json.skins[0].joints.map((joint) => json.nodes[joint].name)).toContain('Square joint 69');
  });

  test.each([
    ['Part *', 'FIT_NODES_UNMET', 80],
    ['Part [1-4]?', 'FIT_SUBMESHES_UNMET', 40],
  ])('a limit that keeping %s puts out of reach says so', async (glob, code, count) => {
    const { report } = await fitted(crowd().document, [glob]);
    expect(report.findings.find((finding) => finding.code === code)).toMatchObject({
      severity: 'error',
      message: expect.stringContaining(`-keep spares ${count} nodes`),
      remedy: 'name fewer nodes with -keep',
    });
  });
});

test.each([{}, ENVIRONMENT])('-fit removes lights, which the home ignores, and says so: %j', async (options) => {
  const { document, node } = model();
  node.setExtension('KHR_lights_punctual', document.createExtension(KHRLightsPunctual).setRequired(true).createLight());
  const { json, codes } = await fitted(document, undefined, options);
  expect([json.extensionsUsed, codes.filter((code) => /LIGHT|EXTENSION/.test(code))]).toEqual([
    undefined,
    ['FIT_LIGHTS_REMOVED'],
  ]);
});
