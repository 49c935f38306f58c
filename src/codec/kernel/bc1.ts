// BC1, and the colour half of BC3: one line with 5:6:5 endpoints. Khronos Data Format Specification, chapter "S3TC".
import { joinIndices } from './lanes';
import { fitLines, Plan, queueLine } from './line/fit';
import { defineFormat, defineGrid, LineFormat, PBits } from './line/format';
import { endpointsOf, Line, LINE_BYTES, NO_FIT, spreadOver, startLine } from './line/line';
import { defineSubset, SUBSET_BYTES, WHOLE_BLOCK } from './line/subset';
import { Quality } from './options';
import { RUN_LENGTH } from './run';
import { ALL_TEXELS, planeOf, PLANES_BYTES, RGB, splitPlanes } from './texels';

function define565(maxIndex: i32): LineFormat {
  const format = defineFormat(3, 5, PBits.None, maxIndex);
  defineGrid(format, 1, 6);
  // Decoders differ in how they round thirds and halves. This lies between rounding down and to the nearest.
  format.rounding = 16;
  return format;
}

const FOUR_COLORS = define565(3);
const THREE_COLORS = define565(2);

/** Each quality adds a `Plan`: the first seed, seeds, trials and nudges. */
// prettier-ignore
const PLANS = memory.data<i32>([
  0, 1, 1, 0,
  1, 10, 1, 1,
  11, 48, 12, 2,
]);

/** A block that waits: its planes, a line of four colours and one of three, its opaque texels, and its output. */
const FOUR_OFFSET = PLANES_BYTES;
const THREE_OFFSET = FOUR_OFFSET + LINE_BYTES;
const SUBSET_OFFSET = THREE_OFFSET + LINE_BYTES;
const OUTPUT_OFFSET = SUBSET_OFFSET + SUBSET_BYTES;
const JOB_BYTES = OUTPUT_OFFSET + 16;

const JOBS = memory.data(RUN_LENGTH * JOB_BYTES, 16);
let jobsEnd = JOBS;

const PALETTE = memory.data(16, 16);

const TRANSPARENT_BLOCK: u64 = 0xffffffff00000000;

function to565(endpoint: u64): u32 {
  return <u32>(((endpoint & 0xf8) << 8) | (((endpoint >> 16) & 0xfc) << 3) | ((endpoint >> 35) & 0x1f));
}

/** The order of the endpoints tells the two kinds of block apart: the greater comes first for four colours. */
function pack(block: usize, line: Line): void {
  const low = to565(i64x2.extract_lane(endpointsOf(line), 0));
  const high = to565(i64x2.extract_lane(endpointsOf(line), 1));
  const fourColors = line.format === FOUR_COLORS;
  const turned = fourColors ? low < high : low > high;
  const steps = turned ? i8x16.sub(i8x16.splat(<i8>line.format.maxIndex), line.indices) : line.indices;
  const codeOfStep = low === high ? 0 : fourColors ? 0x01030200 : 0x010200;
  const members = spreadOver(line, i8x16.splat(-1));
  const codes = v128.bitselect(
    spreadOver(line, i8x16.swizzle(i32x4.splat(codeOfStep), steps)),
    i8x16.splat(3),
    members,
  );
  store<u32>(block, turned ? high | (low << 16) : low | (high << 16));
  store<u32>(block, <u32>joinIndices(codes, 2), 4);
}

/** BC3 has no three-colour blocks. With `punchThrough`, texels whose alpha is under 128 become transparent. */
export function queueBc1(block: usize, texels: usize, quality: Quality, threeColors: bool, punchThrough: bool): void {
  const job = jobsEnd;
  splitPlanes(job, texels);
  const members = punchThrough ? i8x16.bitmask(planeOf(job, 3)) : ALL_TEXELS;
  if (members === 0) {
    store<u64>(block, TRANSPARENT_BLOCK);
    return;
  }
  jobsEnd += JOB_BYTES;
  store<usize>(job, block, OUTPUT_OFFSET);
  const opaque = members === ALL_TEXELS;
  const subset = opaque ? WHOLE_BLOCK : defineSubset(job + SUBSET_OFFSET, members);
  const four = changetype<Line>(job + FOUR_OFFSET);
  const three = changetype<Line>(job + THREE_OFFSET);
  startLine(four, job, subset, RGB, FOUR_COLORS);
  startLine(three, job, subset, RGB, THREE_COLORS);
  if (opaque) queueLine(four);
  if (!opaque || (threeColors && quality !== Quality.Fast)) queueLine(three);
}

function queueAgain(line: Line): void {
  if (line.error > 0 && line.error < NO_FIT) queueLine(line);
}

/** Encodes the blocks that wait. */
export function finishBc1(quality: Quality): void {
  fitLines(changetype<Plan>(PLANS));
  for (let plan = Quality.Normal; plan <= quality; plan++) {
    for (let job = JOBS; job < jobsEnd; job += JOB_BYTES) {
      queueAgain(changetype<Line>(job + FOUR_OFFSET));
      queueAgain(changetype<Line>(job + THREE_OFFSET));
    }
    fitLines(changetype<Plan>(PLANS + plan * offsetof<Plan>()));
  }
  for (let job = JOBS; job < jobsEnd; job += JOB_BYTES) {
    const four = changetype<Line>(job + FOUR_OFFSET);
    const three = changetype<Line>(job + THREE_OFFSET);
    pack(load<usize>(job, OUTPUT_OFFSET), three.error < four.error ? three : four);
  }
  jobsEnd = JOBS;
}

function expand(code: u32, bits: u32): u32 {
  return (code << (8 - bits)) | (code >> (2 * bits - 8));
}

function from565(color: u32): u32 {
  return expand(color >> 11, 5) | (expand((color >> 5) & 63, 6) << 8) | (expand(color & 31, 5) << 16) | 0xff000000;
}

export function decodeBc1(block: usize, texels: usize, stride: usize, threeColors: bool): void {
  store<u32>(PALETTE, from565(load<u16>(block)));
  store<u32>(PALETTE, from565(load<u16>(block, 2)), 4);
  const fourColors = !threeColors || load<u16>(block) > load<u16>(block, 2);
  for (let channel = PALETTE; channel < PALETTE + 4; channel++) {
    const first = <u32>load<u8>(channel);
    const second = <u32>load<u8>(channel, 4);
    store<u8>(channel, fourColors ? (2 * first + second) / 3 : (first + second) / 2, 8);
    store<u8>(channel, fourColors ? (first + 2 * second) / 3 : 0, 12);
  }
  for (let texel: u32 = 0; texel < 16; texel++) {
    const code = (load<u32>(block, 4) >> (texel * 2)) & 3;
    store<u32>(texels + (texel >> 2) * stride + (texel & 3) * 4, load<u32>(PALETTE + code * 4));
  }
}
