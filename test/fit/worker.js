// Converts a GLB outside jest's sandbox, where every use of Math is many times slower.
import { validateBytes } from 'gltf-validator';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { convert } from '../../dist/index.js';

export default async function convertGlb({ glb, options }) {
  const folder = mkdtempSync(join(tmpdir(), 'wmr-test-'));
  try {
    const [input, output] = ['in.glb', 'out.glb'].map((name) => join(folder, name));
    writeFileSync(input, glb);
    const { findings, levels } = await convert(input, { output, quality: 'fast', threads: 1, ...options });
    const after = new Uint8Array(readFileSync(output));
    const { issues } = await validateBytes(after, { maxIssues: 0 });
    const invalid = issues.messages.filter(({ severity }) => severity === 0);
    return { after, report: JSON.stringify({ findings, levels, invalid }) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
