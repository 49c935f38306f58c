/** Changes a plan until its images keep to their budgets, in the file and on the GPU. Those that lose least give way first. */
import { longerSide } from '../../image/size.js';
import { bytesOf } from '../../scene/materials/texture-bytes.js';
import { maxBy, memoize, sum } from '../../support/collections.js';
import type { Finding } from '../../support/findings.js';
import type { WorkerPool } from '../../support/pool.js';
import { counted, formatBytes } from '../../support/text.js';
import { DEVICES, isUploaded, textureGpuBytes } from '../../targets/gpu-memory.js';
import { countTexels } from '../../targets/texture-formats/format.js';
import { allot } from './allot.js';
import type { FallbackGroup } from './fallbacks.js';
import type { TexturePlan } from './plan.js';
import type { TextureOutput } from './render.js';
import { listPlannedImages, measureLosses, type PlannedImage, type Version } from './versions.js';

export interface ShrinkOptions {
  maxBytes: number;
  maxGpuBytes: number;
  pool: WorkerPool;
  /** Makes these images, whose size is known only then. */
  render: (outputs: TextureOutput[]) => Promise<void>;
}

/** Each round encodes what it has chosen. After the `usual` number, any choice that fits will do. */
const ROUNDS = { usual: 5, most: 12 };
/** A choice that takes this share of the file's room is not improved on. */
const FULL = 0.9;
/** What is added to a guess at an image's bytes, and again after each round that ends over the budget. */
const MARGIN = 0.03;
/** A smaller image has more detail in each texel: its bytes a texel go with this power of its side. */
const DENSITY_POWER = -0.3;
/** No format takes more than a PNG of noise. */
const WORST = { bytesATexel: 4.2, header: 2048 };

export async function shrinkPlan(
  plan: TexturePlan,
  groups: FallbackGroup[],
  options: ShrinkOptions,
): Promise<Finding | undefined> {
  const { maxBytes, maxGpuBytes, pool } = options;
  if (maxBytes === Infinity && maxGpuBytes === Infinity) return undefined;
  const images = listPlannedImages(plan, groups);
  const planned = images.map(({ versions }) => versions[0]);
  const needLosses = memoize<void, Promise<void>>(() => measureLosses(plan, images, pool));

  const limits: string[] = [];
  if (await capGpuBytes(images, maxGpuBytes, needLosses))
    limits.push(`${formatBytes(Math.max(maxGpuBytes, 0))} on the GPU`);
  const capped = images.map(({ versions }) => maxBy(versions, ({ loss }) => -loss));
  const chosen = await new FileFitter(plan, images, options).fit(capped, needLosses);
  if (chosen.some((version, at) => version !== capped[at])) limits.push(formatBytes(Math.max(maxBytes, 0)));

  return describeChanges(
    images,
    images.filter((_, at) => chosen[at] !== planned[at]),
    limits,
  );
}

const gpuBytesOf = ({ format, size, texture }: Version): number => format?.gpuBytes(size) ?? textureGpuBytes(texture!);

/** Takes away the versions that are too large for the GPU's budget. Returns whether there were any. */
async function capGpuBytes(images: PlannedImage[], budget: number, needLosses: () => Promise<void>): Promise<boolean> {
  let hasCapped = false;
  for (const device of DEVICES) {
    const uploaded = images.filter(({ role, plans }) =>
      plans.some(({ slot, dds }) => isUploaded(slot, device) && (role === 'dds' || !dds)),
    );
    if (sum(uploaded, ({ versions }) => Math.max(...versions.map(gpuBytesOf))) <= budget) continue;
    await needLosses();
    const chosen = allot(
      uploaded.map(({ versions }) => versions),
      gpuBytesOf,
      budget,
    );
    uploaded.forEach((image, at) => {
      image.versions = image.versions.filter((version) => gpuBytesOf(version) <= gpuBytesOf(chosen[at]));
    });
    hasCapped = true;
  }
  return hasCapped;
}

/** An image's bytes are known only once it is encoded. So each round chooses by guesses, which the next has learnt from. */
class FileFitter {
  #margin = 1;

  constructor(
    private readonly plan: TexturePlan,
    private readonly images: PlannedImage[],
    private readonly options: ShrinkOptions,
  ) {}

  /** Leaves the plan with the versions that it returns. */
  async fit(first: Version[], needLosses: () => Promise<void>): Promise<Version[]> {
    const { maxBytes } = this.options;
    this.#choose(first);
    if (sum(first, mostBytesOf) <= maxBytes) return first;
    const guessed = sum(first.entries(), ([at, version]) => this.#guessBytes(version, this.images[at]));
    if (guessed <= maxBytes && (await this.#measure(first)) <= maxBytes) return first;

    await needLosses();
    const lossOf = (choice: Version[]): number => sum(choice, ({ loss }) => loss);
    let best: Version[] | undefined;
    let last = first;
    for (let round = 1; round <= (best ? ROUNDS.usual : ROUNDS.most); round++) {
      last = this.#allot();
      const isKnown = last.every((version) => knownBytesOf(version) !== undefined);
      const bytes = await this.#measure(last);
      if (bytes > maxBytes) this.#margin += MARGIN;
      else if (!best || lossOf(last) < lossOf(best)) best = last;
      if (isKnown || (bytes <= maxBytes && bytes >= FULL * maxBytes)) break;
    }
    this.#choose(best ?? last);
    return best ?? last;
  }

  #allot(): Version[] {
    const guesses = new Map(
      this.images.flatMap((image) => image.versions.map((version) => [version, this.#guessBytes(version, image)])),
    );
    return allot(
      this.images.map(({ versions }) => versions),
      (version) => knownBytesOf(version) ?? (this.#margin + MARGIN) * guesses.get(version)!,
      this.options.maxBytes,
    );
  }

  /** The format's estimate, corrected by the nearest version that has been encoded. */
  #guessBytes(version: Version, { versions }: PlannedImage): number {
    const known = knownBytesOf(version);
    if (known !== undefined) return known;
    const estimate = version.format!.estimateBytes(version.size);
    const encoded = versions.filter((each) => each.format && knownBytesOf(each) !== undefined);
    if (encoded.length === 0) return estimate;
    const scaleFrom = ({ size }: Version): number => longerSide(version.size) / longerSide(size);
    const distanceOf = (each: Version): number =>
      Math.abs(Math.log2(scaleFrom(each))) + (each.format!.name === version.format!.name ? 0 : 100);
    const nearest = maxBy(encoded, (each) => -distanceOf(each));
    const correction = knownBytesOf(nearest)! / nearest.format!.estimateBytes(nearest.size);
    return estimate * correction * scaleFrom(nearest) ** DENSITY_POWER;
  }

  async #measure(choice: Version[]): Promise<number> {
    this.#choose(choice);
    await this.options.render(this.plan.listOutputs().filter(({ format }) => !format.isEstimateExact));
    return sum(choice, (version) => knownBytesOf(version)!);
  }

  #choose(choice: Version[]): void {
    this.images.forEach(({ role, plans, recipe }, at) => {
      const version = choice[at];
      if (!version.texture && role === 'dds') this.plan.planDds(plans[0], longerSide(version.size));
      else if (!version.texture) this.plan.planImage(plans, recipe, version.size, version.format!);
      version.texture ??= plans[0][role];
      for (const each of plans) each[role] = version.texture;
    });
  }
}

function knownBytesOf({ format, size, texture }: Version): number | undefined {
  if (texture && bytesOf(texture).length > 0) return bytesOf(texture).length;
  return format?.isEstimateExact ? format.estimateBytes(size) : undefined;
}

const mostBytesOf = (version: Version): number =>
  knownBytesOf(version) ?? WORST.header + WORST.bytesATexel * countTexels(version.size);

function describeChanges(images: PlannedImage[], changed: PlannedImage[], limits: string[]): Finding | undefined {
  if (changed.length === 0) return undefined;
  const hasDds = images.some(({ role }) => role === 'dds');
  const ddsCount = changed.filter(({ role }) => role === 'dds').length;
  const what = hasDds
    ? `${counted(changed.length - ddsCount, 'fallback image')} and ${counted(ddsCount, 'DDS texture')}`
    : counted(changed.length, 'texture');
  return {
    code: 'FIT_TEXTURES_SHRUNK',
    severity: ddsCount > 0 || !hasDds ? 'warning' : 'info',
    message: `shrank ${what}, to keep the images under ${limits.join(' and ')}`,
  };
}
