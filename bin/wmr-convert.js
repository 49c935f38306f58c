#!/usr/bin/env node
// CommonJS, as bin/package.json says: Node starts it sooner than an ES module.

// From Node 22.1, this keeps compiled code between runs.
require('node:module').enableCompileCache?.();

if (require('node:fs').existsSync(`${__dirname}/../dist/command.cjs`)) {
  require('../dist/command.cjs')
    .main(process.argv.slice(2))
    .then((exitCode) => (process.exitCode = exitCode));
} else {
  console.error('error: wmr-convert is not built. In its folder, run "npm run build", or install it again.');
  process.exitCode = 1;
}
