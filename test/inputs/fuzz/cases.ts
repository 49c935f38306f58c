// Runs the cases from one index to another, and prints the outcome of each as a line of JSON. run.ts starts it.
import { existsSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { convert, ConvertError, readAsset } from '../../../dist/index.js';
import { unpack } from '../../../dist/io/unpack.js';
import { validatorErrors } from '../../helpers/validator';
import { writeFiles } from '../builders/files';
import { mutate, Random } from './mutate';

const [root, seed, first, end] = process.argv.slice(2);
const seeds = deserialize(readFileSync(join(root, 'seeds'))).flatMap((each) => Array(each.weight).fill(each));

/** A refusal is clear if a reader meant it, and it names the model. */
function judge(error, model) {
  const isMeant = error instanceof ConvertError && !error.message.includes('it cannot be read (');
  if (isMeant && error.message.startsWith(model) && !/undefined|\[object|\n {4}at /.test(error.message))
    return error.code;
  throw error.cause ?? error;
}

function checkNumbers(document) {
  const root = document.getRoot();
  const lists = [
    ...root.listAccessors().map((accessor) => accessor.getArray()),
    ...root.listNodes().map((node) => node.getMatrix()),
  ];
  if (!lists.every((list) => list.every(Number.isFinite))) throw new Error('read a number that is not finite');
  return 'read';
}

async function runCase(folder, random) {
  const { files, target, clips } = random.pick(seeds);
  const model = writeFiles(folder, { ...files, [target]: mutate(target, files[target], random) });
  if (target.endsWith('.glb') && random.below(8) === 0) await unpack(model).catch((error) => judge(error, model));

  // Reading is where most damage ends, and takes a fraction of the time.
  if (!clips && random.below(5) < 3)
    return readAsset(model).then(
      ({ document }) => checkNumbers(document),
      (error) => judge(error, model),
    );

  const output = join(folder, 'out.glb');
  const options = { output, platform: random.pick(['desktop', 'holographic']), quality: 'fast', threads: 1 };
  const refusal = await convert(model, {
    ...options,
    clips: clips && [join(folder, target)],
    fit: random.below(4) === 0,
  }).then(
    () => undefined,
    (error) => judge(error, clips ? folder : model),
  );
  if (refusal && existsSync(output)) throw new Error('a refusal left an output');
  const errors = refusal ? [] : await validatorErrors(readFileSync(output));
  if (errors.length > 0) throw new Error(`unsound output: ${errors[0]}`);
  return refusal ?? 'converted';
}

for (let index = Number(first); index < Number(end); index++) {
  const [folder, start] = [join(root, `case-${index}`), performance.now()];
  const result = await runCase(folder, new Random(`${seed} ${index}`)).then(
    (outcome) => (rmSync(folder, { recursive: true }), { outcome }),
    (error) => ({ fault: String(error.stack).split('\n').slice(0, 2).join(' ') }),
  );
  const [seconds, megabytes] = [(performance.now() - start) / 1000, process.resourceUsage().maxRSS / 1024];
  writeSync(1, `${JSON.stringify({ ...result, seconds, megabytes })}\n`);
}
