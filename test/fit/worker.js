// Runs a stage on a GLB outside jest's sandbox, where every use of Math is many times slower.
import { validateBytes } from 'gltf-validator';
import * as stages from '../../dist/index.js';
import { io } from './io.js';

export default async function runStage({ glb, stage, options }) {
  const document = await io.readBinary(glb);
  const before = await io.writeBinary(document);
  const [findings, errors] = [[], []];
  const onFinding = (finding) => findings.push(finding);
  await document.transform(
    stages[stage]({ ...options, onFinding, onLevel: (level, error) => (errors[level] = error) }),
  );
  const after = await io.writeBinary(document);
  const { issues } = await validateBytes(after, { maxIssues: 0 });
  const invalid = issues.messages.filter(({ severity }) => severity === 0);
  return { before, after, report: JSON.stringify({ findings, errors, invalid }) };
}
