import { expect, test } from '@jest/globals';
import { setImmediate } from 'node:timers/promises';
import { storeMapRecord, storeMips } from '../../dist/mesh/tracer/mips.js';
import { Workspace } from '../../dist/mesh/tracer/workspace.js';
import { WorkerPool } from '../../dist/support/pool.js';

const use = (work) => Workspace.use(new WorkerPool(1), work);

function keepSevens(workspace) {
  return workspace.scope(async () => {
    const address = workspace.store(Float32Array.of(7, 7, 7));
    await setImmediate();
    return [...workspace.floats(address, 3)];
  });
}

test('scopes nest, and follow one another', async () => {
  const results = await use((workspace) =>
    workspace.scope(async () => [await keepSevens(workspace), await keepSevens(workspace)]),
  );
  expect(results.flat()).toEqual(Array(6).fill(7));
});

test('two scopes that overlap throw', async () => {
  await expect(use((workspace) => Promise.all([keepSevens(workspace), keepSevens(workspace)]))).rejects.toThrow(
    /beside one of its open scopes/,
  );
});

test('allocating beside an open scope throws, since the scope would free it', async () => {
  const work = async (workspace) => {
    keepSevens(workspace).catch(() => {});
    workspace.allocate(4);
  };
  await expect(use(work)).rejects.toThrow(/beside one of its open scopes/);
});

test('freed memory, and a workspace that was given back, cannot be used', async () => {
  const kept = await use(async (workspace) => {
    const address = await workspace.scope(async () => workspace.allocate(64));
    expect(() => workspace.floats(address, 16)).toThrow(/freed/);
    const outer = workspace.allocate(4);
    await workspace.scope(async () => expect(() => workspace.freeFrom(outer)).toThrow(/only what it has allocated/));
    return workspace;
  });
  expect(() => kept.allocate(4)).toThrow(/after its work had ended/);
});

test('storing an array again gives the kernel its present values', () => {
  const values = Workspace.useNow((workspace) => {
    const array = Float32Array.of(1);
    workspace.store(array);
    array[0] = 2;
    return [...workspace.floats(workspace.store(array), 1)];
  });
  expect(values).toEqual([2]);
});

test('the kernel reads records as they were laid out, and takes arguments by name', () => {
  const image = { width: 2, height: 1, data: Uint8Array.of(0, 0, 0, 255, 255, 255, 255, 255) };
  const reds = Workspace.useNow((workspace) =>
    [false, true].map((isNearest) => {
      const map = storeMapRecord(workspace, storeMips(workspace, image, false), { wrap: [33071, 33071], isNearest });
      const texels = workspace.allocate(16);
      workspace.call('samplePoints', { texels, area: 0, count: 1, points: Float32Array.of(0.625, 0.5), map });
      return workspace.floats(texels, 1)[0];
    }),
  );
  expect(reds).toEqual([0.75, 1]);
});
