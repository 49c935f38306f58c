import { expect, test } from '@jest/globals';
import { encodeBlocks, encodeMips } from '../../dist/codec/index.js';
import { WorkerPool } from '../../dist/support/pool.js';
import { imageOf, patchwork } from './images';

// The first takes two strips, and a run of it holds three rows of blocks.
const mips = [patchwork(590, 250), patchwork(301, 125), patchwork(9, 3), patchwork(1, 1)];
const same = (a, b) => Buffer.compare(a, b) === 0;

test.each([1, 2, 3])('%i threads give the bytes of encodeBlocks and leave the pixels alone', async (threads) => {
  const given = mips.map((mip) => ({ ...mip, data: Buffer.from(mip.data) }));
  const pool = new WorkerPool(threads);
  try {
    for (const format of ['bc7', 'bc1', 'bc4']) {
      const encoded = await encodeMips(given, { format }, pool);
      expect(mips.map((mip, level) => same(encoded[level], encodeBlocks(mip, { format })))).not.toContain(false);
    }
  } finally {
    await pool.close();
  }
  expect(given.map(({ data }, level) => same(data, mips[level].data))).not.toContain(false);
});

test('a large image goes out in strips, a few at a time, and tiny mips share a task', async () => {
  const tasks = [];
  let [inFlight, peak] = [0, 0];
  const pool = {
    threads: 2,
    async run(task, input) {
      tasks.push(input.strips.map(({ image }) => image.width));
      peak = Math.max(peak, ++inFlight);
      await new Promise(setImmediate);
      inFlight--;
      return task.run(input);
    },
  };
  const chain = [1024, 16, 8, 4].map((side) => imageOf(side, side, () => [1, 2, 3, 4]));
  await encodeMips(chain, { format: 'bc5' }, pool);
  expect(tasks.length).toBeGreaterThan(8);
  expect(tasks.at(-1)).toEqual([16, 8, 4]);
  expect(peak).toBe(4);
});
