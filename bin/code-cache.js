// V8's parse of the bundle, stamped with the build of Node that made it. V8's own check is not enough: Node 20.19 takes
// the parse of 20.20, and then runs it wrongly.
const { readFileSync, statSync, writeFileSync } = require('node:fs');

const stamp = Buffer.from(
  `${process.version} ${process.platform} ${process.arch} ${statSync(process.execPath).size}\n`,
);

/** Undefined where another build made it. */
exports.readCodeCache = (bundle) => {
  const bytes = readFileSync(`${bundle}.cache`);
  return stamp.equals(bytes.subarray(0, stamp.length)) ? bytes.subarray(stamp.length) : undefined;
};

exports.writeCodeCache = (bundle, script) => {
  writeFileSync(`${bundle}.cache`, Buffer.concat([stamp, script.createCachedData()]));
};
