/** Our block encoders beside bc7e.ispc and bc7enc: one thread each, taking turns on each image. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodeBlocks, encodeBlocks, psnr, QUALITIES, type Quality } from '../dist/codec/index.js';
import { encodePng } from '../dist/image/encode.js';
import { type Encoded, encodeWithPeer, peerFault } from './encoders/peer.js';
import { findInversions, formatMeans, formatTable, type Rivals, type Row } from './encoders/report.js';
import { loadSamples, type Sample } from './encoders/samples.js';
import { TINY } from './shared/measure.js';

/** Each time is the least of this many turns, which leaves out the compiler's warm-up and most noise. */
const TURNS = TINY ? 1 : 3;

/** A lossless image counts as this, so that means stay finite. */
const MAX_PSNR = 99;

const RIVALS: Record<'bc7' | 'bc5', Rivals> = {
  bc7: { fast: '-u1', normal: '-u1', best: '-u6' },
  bc5: { fast: '-5', normal: '-5', best: '-5' },
};

/** In seconds, by the clock that bc7enc reads: processor time, except on Windows. */
function readClock(): number {
  if (process.platform === 'win32') return performance.now() / 1e3;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function formatOf({ channels }: Sample): keyof typeof RIVALS {
  return channels === 2 ? 'bc5' : 'bc7';
}

function encodeWithOurs(sample: Sample, quality: Quality): Encoded {
  const { image, channels } = sample;
  const format = formatOf(sample);
  const start = readClock();
  const blocks = encodeBlocks(image, { format, quality, alpha: channels === 4 ? 'data' : 'ignored' });
  const seconds = readClock() - start;
  return { seconds, decode: () => decodeBlocks(blocks, image.width, image.height, format) };
}

/** Without a `scratch` folder for bc7enc's files, only our encoders run. */
async function measure(sample: Sample, scratch?: string): Promise<Row> {
  const encoders = new Map<string, () => Encoded>(
    QUALITIES.map((quality) => [quality, () => encodeWithOurs(sample, quality)]),
  );
  if (scratch !== undefined) {
    const png = join(scratch, 'image.png');
    await writeFile(png, await encodePng(sample.image, sample.channels === 4));
    for (const flag of Object.values(RIVALS[formatOf(sample)])) encoders.set(flag, () => encodeWithPeer(png, flag));
  }
  const scores: Row['scores'] = {};
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [key, encode] of encoders) {
      const { seconds, decode } = encode();
      scores[key] ??= { psnr: Math.min(MAX_PSNR, psnr(sample.image, decode(), sample.channels)), seconds };
      scores[key].seconds = Math.min(scores[key].seconds, seconds);
    }
  }
  return { name: sample.name, scores };
}

async function benchFormat(format: keyof typeof RIVALS, samples: Sample[], scratch?: string): Promise<void> {
  const rows: Row[] = [];
  for (const sample of samples) if (formatOf(sample) === format) rows.push(await measure(sample, scratch));
  if (rows.length === 0) return;
  console.log(`\n${formatTable(format.toUpperCase(), rows, RIVALS[format])}\n\n${formatMeans(rows)}`);
  const inversions = findInversions(rows);
  if (inversions.length === 0) return;
  console.log(`A higher quality is worse on: ${inversions.join(', ')}.`);
  process.exitCode = 1;
}

/** Prints PSNR and time ratios for each image in `folder`. An image with "normal" in its name goes to BC5. */
export async function benchEncoders(folder?: string): Promise<void> {
  const { title, samples: all } = await loadSamples(folder);
  const samples = TINY ? [...new Map(all.map((sample) => [formatOf(sample), sample])).values()] : all;
  if (samples.length === 0) return console.log(`Block encoders: no PNG, JPEG or WebP image directly in ${folder}.`);
  console.log(`Block encoders on one thread of ${cpus()[0]?.model}, Node ${process.version}`);
  console.log(title);
  const fault = peerFault();
  if (fault) console.log(`bc7enc does not run here, so there are no ratios (on Debian it needs libomp5-14): ${fault}`);
  const scratch = await mkdtemp(join(tmpdir(), 'wmr-bench-'));
  try {
    for (const format of ['bc7', 'bc5'] as const) await benchFormat(format, samples, fault ? undefined : scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
