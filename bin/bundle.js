// Loads dist/command.cjs, with the code that V8 compiled for it during the build.
const { readFileSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'command.cjs');
const CACHE = `${BUNDLE}.cache`;

// The build of Node. V8's own check is not enough: Node 20.19 takes the code of 20.20, and then runs it wrongly.
const STAMP = Buffer.from(
  `${process.version} ${process.platform} ${process.arch} ${statSync(process.execPath).size}\n`,
);

/** Undefined where another build of Node made it. */
exports.readCache = () => {
  const bytes = readFileSync(CACHE);
  return STAMP.equals(bytes.subarray(0, STAMP.length)) ? bytes.subarray(STAMP.length) : undefined;
};

/** `writeCache` stores the code of all that has run by then. */
exports.loadBundle = (cachedData) => {
  const script = new Script(readFileSync(BUNDLE, 'latin1'), { filename: 'command.cjs', cachedData });
  return {
    main: script.runInThisContext()(require, (name) => import(name), BUNDLE).main,
    writeCache: () => writeFileSync(CACHE, Buffer.concat([STAMP, script.createCachedData()])),
  };
};
