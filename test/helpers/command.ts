import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
export const launcher = join(projectRoot, 'bin', 'wmr-convert.js');

const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(process.execPath);";

/** Runs the built command in a folder. A string is split at spaces. `preload` is code that first stages a fault. */
export function run(cwd, args, { preload, env } = {}) {
  const first = preload ? ['--import', `data:text/javascript,${encodeURIComponent(REQUIRE + preload)}`] : [];
  const words = typeof args === 'string' ? args.split(' ').filter(Boolean) : args;
  const { status, stdout, stderr } = spawnSync(process.execPath, [...first, launcher, ...words], {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

/** Starts the command and leaves it running. `log()` is what it has printed. */
export function start(cwd, args) {
  const child = spawn(process.execPath, [launcher, ...args.split(' ')], { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (chunk) => (log += chunk));
  return { child, log: () => log, ended: new Promise((resolve) => child.on('close', resolve)) };
}

/** Waits for a condition; the test's own time limit is the only one. */
export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 30_000) throw new Error(`Gave up waiting for ${condition}`);
    await sleep(5);
  }
}

/** Every file below a folder, by its path with `/`, as base64. */
export function readTree(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(
    files.sort().map((name) => [name.replaceAll(sep, '/'), readFileSync(join(folder, name), 'base64')]),
  );
}
