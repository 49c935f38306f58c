// Installs the development dependencies if they are missing, then builds.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(new URL('../node_modules/assemblyscript', import.meta.url))) {
  // `npm install -g <git URL>` hands its own settings down, which would leave the compilers out.
  const local = ['--global=false', '--location=project', '--prefix', root, '--include=dev', '--dry-run=false'];
  runNode(process.env.npm_execpath, 'ci', '--ignore-scripts', ...local);
}
runNode('--import', 'tsx', 'scripts/build.ts');
