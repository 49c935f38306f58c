// Real rooms. `lighting.mjs` lies beside the corpus, and compares a result with Blender's path-traced pictures in Chromium.
import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { projectRoot, run } from '../helpers/command';
import { corpus, describeWithChromium, describeWithCorpus } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { openGlb } from '../helpers/glb';

const ROOM = ['-profile', 'environment', '-fit'];

describeWithCorpus('rooms of the corpus', () => {
  describeWithChromium('beside a path tracer', () => {
    test('lamps, a sun and a screen light two rooms alike', () => {
      const output = join(scratchFolder(), 'lit.glb');
      expect(run(join(corpus, 'rooms'), ['lamps.glb', ...ROOM, '-light', '-sky', 'black', '-o', output]).status).toBe(
        0,
      );
      const args = [join(corpus, '../tools/lighting.mjs'), join(corpus, 'rooms/rooms.json'), 'lamps', output];
      const { error, blots, lost, holes, brightness } = JSON.parse(
        execFileSync(process.execPath, args, { cwd: projectRoot, encoding: 'utf8' }),
      );
      expect(error).toBeLessThan(1.5);
      expect(blots + lost).toBeLessThan(1);
      expect(holes).toBeLessThan(0.1);
      expect(brightness).toBeGreaterThan(80);
      expect(brightness).toBeLessThan(170);
    });
  });

  test('in the apartment, the user starts on the floor', () => {
    const output = join(scratchFolder(), 'placed.glb');
    expect(run(join(corpus, 'rooms'), ['Apartment.glb', ...ROOM, '-arrive', 'auto', '-o', output]).status).toBe(0);
    expect(openGlb(output).json.asset.extras.wmrConvertPlacement.offset[1]).toBeCloseTo(0);
  });
});
