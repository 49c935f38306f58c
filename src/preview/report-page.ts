import { resolveTarget } from '../targets/resolve.js';
import {
  describeLikeness,
  describeOutputBytes,
  describeStatus,
  describeViewers,
  formatDifference,
} from '../pipeline/describe-report.js';
import type { ConvertReport, LevelReport } from '../pipeline/report.js';
import { causeOf, type ErrorReport } from '../support/errors.js';
import type { Finding } from '../support/findings.js';
import { foldByCause } from '../support/fold-findings.js';
import { commonFolder, counted, formatBytes, formatCount, formatPercent } from '../support/text.js';
import { findingList, textureLabel } from './fragments.js';
import { html, renderPage, type Html } from './html.js';
import type { Thumbnails } from './thumbnails.js';

type Converted = ConvertReport & { status: string; thumbnails?: Thumbnails };
export type ReportRow = Converted | { status: 'failed'; input: string; error: ErrorReport };

interface Column {
  title: string;
  /** The number to sort by; undefined where the asset has none. */
  value(asset: Converted): number | undefined;
  format(value: number, asset: Converted): string | Html;
}

function extreme(pick: (...values: number[]) => number, values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? pick(...known) : undefined;
}

const formatPsnr = (psnr: number): string => `${psnr.toFixed(1)} dB`;

/** The best of the levels that were reduced, as the terminal's table has it. */
const findJudgedLevel = (levels: LevelReport[]): number =>
  levels.findIndex(({ difference }) => difference !== undefined);

const COLUMNS: Column[] = [
  { title: 'Triangles', value: ({ levels }) => levels[0].triangles, format: formatCount },
  { title: 'Draw calls before', value: ({ drawCalls }) => drawCalls?.before, format: formatCount },
  { title: 'Draw calls after', value: ({ drawCalls }) => drawCalls?.after, format: formatCount },
  { title: 'File before', value: ({ fileBytes }) => fileBytes.before, format: formatBytes },
  { title: 'File after', value: ({ fileBytes }) => fileBytes.after, format: formatBytes },
  { title: 'GPU before', value: ({ gpuBytes }) => gpuBytes.before, format: formatBytes },
  { title: 'GPU after', value: ({ gpuBytes }) => gpuBytes.after, format: formatBytes },
  {
    title: 'Lowest PSNR',
    value: ({ textures }) =>
      extreme(
        Math.min,
        textures.map(({ psnr }) => psnr),
      ),
    format: formatPsnr,
  },
  {
    title: 'Largest error',
    value: ({ levels }) =>
      extreme(
        Math.max,
        levels.map(({ error }) => error),
      ),
    format: formatPercent,
  },
  {
    title: 'Visual difference',
    value: ({ levels }) => levels[findJudgedLevel(levels)]?.difference,
    format: (value, { levels }) => html`${formatDifference(value)} <small>level ${findJudgedLevel(levels)}</small>`,
  },
];

const DIFFERENCE = COLUMNS.at(-1)!;
const DIFFERENCE_HELP =
  'Visual difference is how unlike its source a reduced level looks: 0 is identical, under 3 is hard to see, and over 10 shows ' +
  'at a glance. More triangles (-max-triangles), larger textures (-max-texture-size) and -quality best lower it.';

/** A page with one sortable row for each asset, the one that looks least like its source first. `findings` are those of the run itself. */
export function renderReportPage(assets: ReportRow[], findings: Finding[] = []): string {
  const converted = assets.filter((asset): asset is Converted => !('error' in asset));
  const total = (pick: (asset: Converted) => number): string =>
    formatBytes(converted.reduce((sum, asset) => sum + pick(asset), 0));
  const folder = commonFolder(assets.map(({ input }) => input));
  const loading = converted.filter(({ ok }) => ok).length;
  const areEnforced = converted.length > 0 && converted.every((asset) => resolveTarget(asset).enforcesRules);
  const tiles = [
    ['Meet the rules', formatCount(loading)],
    [areEnforced ? 'Will not load' : 'Miss a limit', formatCount(converted.length - loading)],
    ['Failed', formatCount(assets.length - converted.length)],
    ['File size', `${total(({ fileBytes }) => fileBytes.before)} → ${total(({ fileBytes }) => fileBytes.after)}`],
    ['GPU memory', `${total(({ gpuBytes }) => gpuBytes.before)} → ${total(({ gpuBytes }) => gpuBytes.after)}`],
  ];
  const columns = COLUMNS.filter(({ value }) => converted.some((asset) => value(asset) !== undefined));
  const differenceOf = (asset: ReportRow): number => ('error' in asset ? -1 : (DIFFERENCE.value(asset) ?? -1));

  const heading = (title: string, kind: string): Html =>
    html`<th scope="col" class="${kind}" ${title === DIFFERENCE.title && html`aria-sort="descending"`}>
      <button>${title}</button>
    </th>`;

  const body = html`<header>
      <h1>Conversion report <small>${counted(assets.length, 'asset')}${folder && ` in ${folder}`}</small></h1>
      <dl class="tiles">
        ${tiles.map(
          ([name, value]) =>
            html`<div>
              <dt>${name}</dt>
              <dd>${value}</dd>
            </div>`,
        )}
      </dl>
    </header>
    <main class="sheet">
      <table id="assets">
        <thead>
          <tr>
            ${['Asset', 'Status', 'Findings'].map((title) => heading(title, 'text'))}
            ${columns.map(({ title }) => heading(title, 'number'))}
          </tr>
        </thead>
        ${assets.toSorted((a, b) => differenceOf(b) - differenceOf(a)).map((asset) => assetRows(asset, asset.input.slice(folder.length), columns))}
      </table>
    </main>
    ${
      findings.length > 0 &&
      html`<section id="others">
        <h2>Other files</h2>
        ${findingList(findings, undefined, foldByCause)}
      </section>`
    }
    <footer>
      ${columns.includes(DIFFERENCE) && html`<p>${DIFFERENCE_HELP}</p>`} Open an asset for its findings, levels and
      textures. ${areEnforced && "Checked against Microsoft's published rules, not on a headset."}
    </footer>`;
  return renderPage('Conversion report', 'report', body);
}

/** One tbody an asset, so that its details move with it when the table is sorted. */
function assetRows(asset: ReportRow, name: string, columns: Column[]): Html {
  const hasFailed = 'error' in asset;
  const tone = hasFailed || !asset.ok ? 'error' : asset.status === 'converted' ? 'ok' : 'info';
  const cells = hasFailed
    ? html`<td class="reason" colspan="${columns.length + 1}" data-value="1e9">${causeOf(asset)}</td>`
    : [findingsCell(asset), columns.map((column) => numberCell(column, asset))];
  return html`<tbody>
    <tr>
      <th scope="row">
        ${hasFailed ? html`<span>${name}</span>` : html`<button aria-expanded="false">${name}</button>`}
        ${!hasFailed && asset.thumbnails && thumbnailPair(asset.thumbnails)}
      </th>
      <td class="status"><span class="badge ${tone}">${describeStatus(asset)}</span></td>
      ${cells}
    </tr>
    ${
      !hasFailed &&
      html`<tr class="details" hidden>
        <td colspan="${columns.length + 3}">${details(asset)}</td>
      </tr>`
    }
  </tbody>`;
}

function thumbnailPair({ source, result }: Thumbnails): Html {
  const pictures = Object.entries({ Source: source, Result: result }).filter(([, uri]) => uri);
  return html`<div class="thumbnails">
    ${pictures.map(
      ([label, uri]) =>
        html`<figure>
          <img src="${uri}" alt="${label}" />
          <figcaption>${label}</figcaption>
        </figure>`,
    )}
  </div>`;
}

function findingsCell({ findings }: Converted): Html {
  const [errors, warnings] = ['error', 'warning'].map(
    (kind) => findings.filter(({ severity }) => severity === kind).length,
  );
  return html`<td class="status" data-value="${errors * 1e4 + warnings}">
    ${errors > 0 && html`<span class="badge error">${counted(errors, 'error')}</span>`}
    ${warnings > 0 && html`<span class="badge warning">${counted(warnings, 'warning')}</span>`}
    ${errors + warnings === 0 && html`<small>none</small>`}
  </td>`;
}

function numberCell({ title, format, value: valueOf }: Column, asset: Converted): Html {
  const value = valueOf(asset);
  return html`<td class="number" data-title="${title}" data-value="${value}">
    ${value === undefined ? '–' : format(value, asset)}
  </td>`;
}

function details(asset: Converted): Html {
  const { output, written, findings, levels, images, outputBytes, needs, profile } = asset;
  const textures = images ?? asset.textures;
  const levelItems = levels.map(
    (level, index) =>
      html`<li>
        <b>Level ${index}</b>
        ${[counted(level.triangles, 'triangle'), counted(level.nodes, 'node'), counted(level.submeshes, 'submesh', 'submeshes'), describeLikeness(level)].filter(Boolean).join(', ')}
      </li>`,
  );
  const textureRows = textures.map(
    (texture) =>
      html`<tr>
        <td>${textureLabel(texture)}</td>
        <td>${texture.format}</td>
        <td class="number">${texture.width}×${texture.height}</td>
        <td class="number">${!images && (texture.psnr === undefined ? 'kept' : formatPsnr(texture.psnr))}</td>
      </tr>`,
  );
  return html`<div class="columns">
    <section>
      <h2>Output</h2>
      <p>${written ? output : 'Not written, because of -strict'}</p>
      <ul>
        ${levelItems} ${outputBytes && html`<li><b>The file holds</b> ${describeOutputBytes(outputBytes)}</li>`}
        ${needs && describeViewers(needs).map((line) => html`<li>${line}</li>`)}
      </ul>
    </section>
    ${
      findings.length > 0 &&
      html`<section>
        <h2>Findings</h2>
        ${findingList(findings, profile)}
      </section>`
    }
    ${
      textures.length > 0 &&
      html`<section>
        <h2>Textures</h2>
        <table>
          ${textureRows}
        </table>
      </section>`
    }
  </div>`;
}
