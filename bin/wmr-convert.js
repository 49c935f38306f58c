#!/usr/bin/env node
// CommonJS, as bin/package.json says: Node starts it sooner than an ES module.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');
const { readCodeCache } = require('./code-cache.js');

const filename = join(__dirname, '..', 'dist', 'command.cjs');
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readCodeCache(filename) });
const { main } = script.runInThisContext()(require, (name) => import(name), filename);

main(process.argv.slice(2)).then((exitCode) => (process.exitCode = exitCode));
