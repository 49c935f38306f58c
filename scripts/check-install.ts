/** Installs the package outside the checkout, from its tarball and from git, and uses it. Needs `npm run sample` first. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Fbx } from '../test/inputs/builders/fbx.js';
import { writeFiles } from '../test/inputs/builders/files.js';

const SAMPLE = resolve('samples', 'out', 'lantern.glb');
const MAX_MEGABYTES = 60;

function node(cwd: string, ...args: string[]): string {
  return execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function npm(cwd: string, ...args: string[]): string {
  return node(cwd, join(process.env.npm_execpath!, '..', 'npm-cli.js'), ...args, '--loglevel=error');
}

function megabytesIn(folder: string): number {
  const entries = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) =>
    lstatSync(join(folder, name)),
  );
  return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0) / 1e6;
}

function installAndUse(folder: string, source: string): void {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  npm(folder, 'install', source);
  const run = (...args: string[]): { ok: boolean; levels: unknown[] } =>
    JSON.parse(node(folder, join('node_modules', 'wmr-convert', 'bin', 'wmr-convert.js'), ...args, '-json'));

  assert.ok(readdirSync(join(folder, 'node_modules', '.bin')).includes('wmr-convert'));
  assert.equal(run(SAMPLE, '-o', 'out.glb', '-auto-lod', '-threads', '2').levels.length, 3);
  assert.ok(run('preview', 'out.glb', '-source', SAMPLE).ok);
  assert.ok(readFileSync(join(folder, 'out.html'), 'utf8').includes('WebGLRenderer'));

  // The library's FBX reader runs on code that is bundled, and so missing from the dependencies.
  const fbx = new Fbx();
  fbx.mesh('Panel');
  writeFiles(folder, fbx.files());
  const program = "console.log((await (await import('wmr-convert')).convert('m.fbx')).ok)";
  assert.equal(node(folder, '--input-type=module', '-e', program).trim(), 'true');

  const megabytes = megabytesIn(join(folder, 'node_modules'));
  assert.ok(megabytes < MAX_MEGABYTES, `the installed package takes ${megabytes} MB`);
  console.log(`Installed ${megabytes.toFixed(1)} MB from ${source}, converted and previewed.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'wmr-install-'));
try {
  npm('.', 'pack', '--pack-destination', scratch);
  installAndUse(join(scratch, 'from-tarball'), join(scratch, readdirSync(scratch)[0]));
  installAndUse(join(scratch, 'from-git'), `git+${pathToFileURL(resolve('.')).href}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
