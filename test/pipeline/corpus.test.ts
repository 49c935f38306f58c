import { expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { run } from '../helpers/command';
import { corpus, describeWithCorpus, python } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { converted, openGlb } from '../helpers/glb';
import { validatorErrors } from '../helpers/validator';

describeWithCorpus('the corpus', () => {
  test.each([['-platform all'], ['-platform all -replace-textures -max-texture-size 64']])(
    'converts with %s',
    async (flags) => {
      const folders = ['models', 'conformance', 'reference'].map((name) => join(corpus, name));
      const { assets } = run('.', [...folders, '-o', scratchFolder(), '-json', ...flags.split(' ')]).json;
      const failed = assets.filter(({ error }) => error).map(({ input }) => basename(input));
      expect(failed).toEqual(['Compatibility_04.gltf', 'Compatibility_05.gltf']);

      const outputs = assets.filter(({ written }) => written).map(({ output }) => output);
      expect(outputs.length).toBeGreaterThan(100);
      for (const output of outputs) expect([output, await validatorErrors(readFileSync(output))]).toEqual([output, []]);

      const audit = join(corpus, '..', 'tools', 'audit.py');
      if (!existsSync(audit)) return void process.stderr.write(`Skipped the audit: ${audit} is not there.\n`);
      const { stdout } = spawnSync(python ?? 'python3', [audit, '--platform', 'all', ...outputs], { encoding: 'utf8' });
      expect(stdout.trim()).toBe(`${outputs.length} audited, no faults`);
    },
  );

  test("keeps the DDS that Microsoft's converter made, and writes the same header", async () => {
    const path = join(corpus, 'reference', 'MRTK_Logo.glb');
    const ddsOf = (glb) => glb.dds(glb.slots(1).baseColorTexture);
    const [theirs, kept] = [openGlb(path), await converted(path)];
    expect(ddsOf(kept).equals(ddsOf(theirs))).toBe(true);

    const halved = await converted(path, { maxTextureSize: 256 });
    const ours = await converted(halved.path);
    expect(ours.report.textures[0].psnr).toBeDefined();
    expect(ddsOf(ours).subarray(0, 148).toString('hex')).toBe(ddsOf(theirs).subarray(0, 148).toString('hex'));
  });
});
