import type { Document, Texture } from '@gltf-transform/core';
import { basename, join, parse } from 'node:path';
import { measureGpuBytes } from '../targets/gpu-memory.js';
import { resolveTarget } from '../targets/resolve.js';
import { WINDOWS_VERSIONS, type Choice } from '../targets/choice.js';
import { withRecordedTarget } from '../targets/target-record.js';
import type { ColorMode } from '../io/legacy-material/color-space.js';
import { readAsset } from '../io/read.js';
import { writeFileAtomically } from '../io/write/atomic.js';
import { encodeGlb, layOutGlb } from '../io/write/glb.js';
import { assertNotAnInput } from '../io/write/output-path.js';
import { CHECK_OPTIONS, inspect, judge, type CheckOptions, type Inspection } from '../pipeline/check.js';
import { namingFile } from '../pipeline/inputs.js';
import { reportUnknownOptions } from '../pipeline/option-values.js';
import { sortFindings, type CheckReport } from '../pipeline/report.js';
import { parseTargetOptions } from '../pipeline/settings.js';
import { NORMAL, NRM, ORM, RMO } from '../scene/materials/packings.js';
import { listAllSlots } from '../scene/materials/slots.js';
import { bytesOf } from '../scene/materials/texture-bytes.js';
import { assertPaths } from '../support/arguments.js';
import { ConvertError } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { load } from '../support/lazy-bytes.js';
import { formatBytes } from '../support/text.js';
import { listAnimationChoices } from './animations.js';
import { assertPagePath } from './html.js';
import { prepareForPage, stripToHomeView } from './page-model.js';
import { renderPreviewPage, type PackingChoice } from './preview-page.js';
import { listSounds } from './sounds.js';
import { findShownTexture, listTextures } from './textures.js';

export interface PreviewOptions extends CheckOptions {
  /** Default: `name.html` beside the model. */
  output?: string;
  /** The original, to stand beside the result. */
  source?: string;
  /** How the original's plain colours are meant, as for `convert`. */
  colors?: ColorMode;
  /** Those of the conversion that made the model, which the page then shows in place of those of `check`. */
  findings?: Finding[];
}

export interface PreviewReport extends CheckReport {
  output: string;
}

/** Base64 adds a third, and a JavaScript string ends at 512 MB. */
const MOST_MODEL_BYTES = 350e6;

/**
 * Writes one HTML file that draws a model as the home reads it, and works offline.
 *
 * ```ts
 * await preview('lantern_converted.glb', { source: 'lantern.glb' });
 * ```
 */
export async function preview(input: string, options: PreviewOptions = {}): Promise<PreviewReport> {
  assertPaths({ input }, { output: options.output, source: options.source });
  const given = parseTargetOptions(options);
  const {
    output = join(parse(input).dir, `${parse(input).name}.html`),
    source: sourcePath,
    allowOutsideBuffers,
  } = options;
  assertPagePath(output);
  assertNotAnInput(output, [input, sourcePath ?? input]);
  const inspection = await inspect(input, options);
  const { document } = inspection.subject;
  const packings = listPackings(document);
  const report = judgeAsPacked(inspection, packings, withRecordedTarget(document, given));

  if (report.platform === 'holographic') packings.sort((a, b) => Number(b === 'nrm') - Number(a === 'nrm'));
  const sounds = listSounds(document);
  const target = resolveTarget(report);
  const listed = listTextures(document);
  const bytes = { file: inspection.subject.byteLength, gpu: measureGpuBytes(document) };
  if (target.textureFormat === 'dds') stripToHomeView(document);
  else await prepareForPage(document, document);
  const { json, views, chunks } = await layOutGlb(document);
  const model = Buffer.concat(chunks.map(load));
  const imageOf = (texture: Texture): number =>
    json.images!.findIndex(({ bufferView }) => Buffer.compare(load(views[bufferView!]), load(bytesOf(texture))) === 0);
  const textures = listed.flatMap((each) => {
    const shown = findShownTexture(each);
    return shown ? { ...each, image: imageOf(shown) } : [];
  });

  // What is missing from the source is missing on both sides alike, and so would not catch the eye.
  const ofSource: Finding[] = [];
  const onFinding = (finding: Finding): void =>
    void (
      finding.severity !== 'info' &&
      ofSource.push({ ...finding, place: ['source', finding.place].filter(Boolean).join(', ') })
    );
  const original =
    sourcePath === undefined
      ? undefined
      : await readAsset(sourcePath, { allowOutsideBuffers, colors: options.colors, signal: options.signal, onFinding });
  const source =
    original &&
    (await namingFile(sourcePath!, async () => encodeGlb(await prepareForPage(original.document, document))));
  const byteLength = model.length + (source?.length ?? 0);
  if (byteLength > MOST_MODEL_BYTES) {
    const remedy = source ? 'Leave out -source.' : 'Convert with a lower -max-texture-size.';
    throw new ConvertError(
      'OUTPUT_TOO_LARGE',
      `${input}: ${formatBytes(byteLength)} of models is more than a page holds. ${remedy}`,
    );
  }

  const animations = listAnimationChoices(document, original?.document, target.holdsHomeExtensions);
  const findings = options.findings ?? sortFindings([...report.findings, ...ofSource]);
  const content = { title: basename(input), report, findings, bytes, packings, textures, animations, sounds };
  await writeFileAtomically(output, renderPreviewPage({ ...content, model, source }));
  return {
    ...report,
    findings: [...report.findings, ...reportUnknownOptions(options, [...CHECK_OPTIONS, 'source', 'findings'])],
    output,
  };
}

function listPackings(document: Document): PackingChoice[] {
  const slots = new Set(listAllSlots(document).flatMap(({ owner, name }) => (owner === 'packing' ? name : [])));
  const choices: [PackingChoice, boolean][] = [
    ['orm', slots.has(ORM.slot) || (slots.has(NORMAL.slot) && !slots.has(RMO.slot))],
    ['rmo', slots.has(RMO.slot)],
    ['nrm', slots.has(NRM.slot)],
  ];
  return choices.filter(([, isPresent]) => isPresent).map(([choice]) => choice);
}

/** Where neither the options nor the file name a target: for the platforms that the file is packed for, from the oldest Windows that suits it. */
function judgeAsPacked(inspection: Inspection, packings: PackingChoice[], choice: Choice): CheckReport {
  const packedFor = !packings.includes('nrm') ? 'desktop' : packings.length > 1 ? 'all' : 'holographic';
  const { record } = resolveTarget({ ...choice, platform: choice.platform ?? packedFor });
  const versions = choice.minVersion
    ? [record.minVersion]
    : WINDOWS_VERSIONS.filter((version) => version >= record.minVersion);
  const errorsOf = ({ findings }: CheckReport): number =>
    findings.filter(({ severity }) => severity === 'error').length;
  return versions
    .map((minVersion) => judge(inspection, resolveTarget({ ...record, minVersion })))
    .sort((a, b) => errorsOf(a) - errorsOf(b))[0];
}
