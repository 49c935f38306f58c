// Loaded with --require, since --import would change how a CommonJS command starts.
const { readFileSync, writeSync } = process.getBuiltinModule('node:fs');
const { isMainThread } = process.getBuiltinModule('node:worker_threads');

// On Linux, maxRSS starts from the parent's size, and VmHWM does not.
function peakKiB() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
}

if (isMainThread) process.on('exit', () => writeSync(3, String(peakKiB())));
