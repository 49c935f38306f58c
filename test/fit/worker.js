// Converts a GLB outside jest's sandbox, where every use of Math is many times slower.
import { validateBytes } from 'gltf-validator';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { convert } from '../../dist/index.js';
import { EFFORTS, TUNING } from '../../dist/reduce/tuning.js';

const GROUPS = { ...TUNING, effort: EFFORTS.normal };
const TUNED = structuredClone(GROUPS);

export default async function convertGlb({ glb, options: { tuning = {}, ...options } }) {
  for (const [name, group] of Object.entries(GROUPS)) Object.assign(group, TUNED[name], tuning[name]);
  const folder = mkdtempSync(join(tmpdir(), 'wmr-test-'));
  try {
    const [input, output] = ['in.glb', 'out.glb'].map((name) => join(folder, name));
    writeFileSync(input, glb);
    const progress = [];
    const onProgress = ({ stage, done, total }) => stage === 'fit' && total > 0 && progress.push([done, total]);
    const { findings, levels } = await convert(input, { output, onProgress, threads: 1, ...options });
    const after = new Uint8Array(readFileSync(output));
    const { issues } = await validateBytes(after, { maxIssues: 0 });
    const invalid = issues.messages.filter(({ severity }) => severity === 0);
    return { after, report: JSON.stringify({ findings, levels, invalid, progress }) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
