import { validateBytes } from 'gltf-validator';

/** The Khronos validator's errors for a GLB, one line each. */
export async function validatorErrors(glb) {
  const { issues } = await validateBytes(new Uint8Array(glb), { maxIssues: 0 });
  return issues.messages.filter(({ severity }) => severity === 0).map(({ code, pointer }) => `${code} ${pointer}`);
}
