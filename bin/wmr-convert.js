#!/usr/bin/env node
// CommonJS, as bin/package.json says: Node starts it sooner than an ES module.
const { loadBundle, readCache } = require('./bundle.js');

const { main } = loadBundle(readCache());
main(process.argv.slice(2)).then((exitCode) => (process.exitCode = exitCode));
