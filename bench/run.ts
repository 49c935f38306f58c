/** `npm run bench -- [suite...] [folder] [--tiny]`. A folder of images or models alone runs the suite that takes it. */
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { benchBatch } from './batch.js';
import { benchConversions } from './conversions.js';
import { benchEncoders } from './encoders.js';
import { benchEnvironment } from './environment.js';
import { benchFit } from './fit.js';
import { benchLight } from './light.js';
import { benchMemory } from './memory.js';
import { benchReaders } from './readers.js';
import { benchScaling } from './scaling.js';
import { TINY } from './shared/measure.js';
import { benchWeb } from './web.js';

const SUITES: Record<string, (folder?: string) => Promise<void>> = {
  encoders: benchEncoders,
  conversions: benchConversions,
  scaling: benchScaling,
  memory: benchMemory,
  batch: benchBatch,
  readers: benchReaders,
  fit: benchFit,
  web: benchWeb,
  environment: benchEnvironment,
  light: benchLight,
};

function defaultSuites(folder: string | undefined): string[] {
  if (TINY) return Object.keys(SUITES);
  if (!folder) return ['encoders', 'conversions'];
  const hasModels = readdirSync(folder, { recursive: true, encoding: 'utf8' }).some((name) =>
    /\.gl(b|tf)$/i.test(name),
  );
  return [hasModels ? 'conversions' : 'encoders'];
}

const words = process.argv.slice(2).filter((word) => word !== '--tiny');
const named = words.filter((word) => Object.hasOwn(SUITES, word));
// npm runs scripts from the project's root, not from where it was called.
const [folder] = words
  .filter((word) => !named.includes(word))
  .map((word) => resolve(process.env.INIT_CWD ?? '.', word));
if (folder && !existsSync(folder)) {
  console.error(`${folder} is no folder. The suites are ${Object.keys(SUITES).join(', ')}.`);
  process.exit(1);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${process.platform}`);
for (const suite of named.length > 0 ? named : defaultSuites(folder)) await SUITES[suite](folder);
