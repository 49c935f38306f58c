/** Builds dist/: the TypeScript, the WebAssembly kernels, the bundles and the config schema. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { computeBuildId } from './build-id.js';
import { bundleBabylon } from './bundle-babylon.js';
import { bundleCommand } from './bundle-command.js';
import { bundlePages } from './bundle-pages.js';

function runTool(script: string, ...args: string[]): void {
  const { status } = spawnSync(process.execPath, [join('node_modules', script), ...args], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function isStale(output: string, sourceFolder: string): boolean {
  if (!existsSync(output)) return true;
  const built = statSync(output).mtimeMs;
  const sources = readdirSync(sourceFolder, { recursive: true, encoding: 'utf8' });
  return sources.some((name) => statSync(join(sourceFolder, name)).mtimeMs > built);
}

/** Compiles src/<layer>/kernel, with the options in its asconfig.json, to dist/<layer>/kernel.wasm. */
function buildKernel(layer: string): void {
  const folder = join('src', layer, 'kernel');
  const output = join('dist', layer, 'kernel.wasm');
  if (!existsSync(folder) || !isStale(output, folder)) return;
  const config = join(folder, 'asconfig.json');
  runTool('assemblyscript/bin/asc.js', join(folder, 'index.ts'), '--config', config, '--outFile', output);
}

/** The TypeScript that calls the mesh kernel is compiled against this. */
async function writeKernelInterface(): Promise<void> {
  const folder = join('src', 'mesh', 'kernel');
  const output = join('src', 'mesh', 'tracer', 'kernel.generated.ts');
  if (!isStale(output, folder)) return;
  const { describeKernel } = await import('./kernel-interface.js');
  writeFileSync(output, describeKernel(folder, join('dist', 'mesh', 'kernel.wasm')));
}

/** tsc leaves behind the output of a source file that is gone, and it would be packed with the rest. */
function removeOrphans(): void {
  for (const name of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
    const source = name.replace(/\.(js|d\.ts)$/, '.ts');
    const isCompiled = /\.(js|d\.ts)$/.test(name) && !name.includes('bundles');
    if (isCompiled && !existsSync(join('src', source))) rmSync(join('dist', name));
  }
}

readdirSync('src').forEach(buildKernel);
await writeKernelInterface();
runTool('typescript/bin/tsc');
removeOrphans();
writeFileSync(join('dist', 'build-id.txt'), computeBuildId());
await bundlePages();
await bundleBabylon();
await bundleCommand();

const { configSchema } = await import('../dist/batch/config-schema.js');
writeFileSync(join('dist', 'wmr-convert.schema.json'), `${JSON.stringify(configSchema(), null, 2)}\n`);
