#!/usr/bin/env node
// CommonJS, as bin/package.json says: Node starts it sooner than an ES module.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

// The build leaves V8's parse of the bundle beside it. Another version of V8 passes over that, and parses the text.
const filename = join(__dirname, '..', 'dist', 'command.cjs');
const script = new Script(readFileSync(filename, 'latin1'), {
  filename,
  cachedData: readFileSync(`${filename}.cache`),
});
const { main } = script.runInThisContext()(require, (name) => import(name), filename);

main(process.argv.slice(2)).then((exitCode) => (process.exitCode = exitCode));
