import { resolveTarget } from '../targets/resolve.js';
import type { Target } from '../targets/target.js';
import { describeViewers } from '../pipeline/describe-report.js';
import type { CheckReport } from '../pipeline/report.js';
import type { Finding } from '../support/findings.js';
import { counted, formatBytes, formatCount, formatSize } from '../support/text.js';
import type { AnimationChoice } from './animations.js';
import { findingList, textureLabel } from './fragments.js';
import { html, Html, renderPage } from './html.js';
import type { SoundSummary } from './sounds.js';
import { OPACITY, type ListedTexture } from './textures.js';

export type PackingChoice = 'orm' | 'rmo' | 'nrm';

export interface PreviewContent {
  title: string;
  report: CheckReport;
  findings: Finding[];
  bytes: { file: number; gpu: number };
  packings: PackingChoice[];
  /** `image` is the index in `model`'s images. */
  textures: (ListedTexture & { image: number })[];
  animations: AnimationChoice[];
  sounds: SoundSummary[];
  model: Uint8Array;
  source?: Uint8Array;
}

const PACKING_LABELS: Record<PackingChoice, string> = {
  orm: 'Desktop (ORM)',
  rmo: 'Desktop 1709 (RMO)',
  nrm: 'HoloLens (NRM)',
};

/** The panel is plain markup, so it reads the same with or without WebGL. */
export function renderPreviewPage(content: PreviewContent): string {
  const { title, report, findings, model, source, sounds } = content;
  const warnings = findings.filter(({ severity }) => severity === 'warning').length;
  const target = resolveTarget(report);
  const { words } = target;
  const isRoom = target.viewer === 'inside';
  const body = html`<main class="stage">
      ${toolbar(content, target)}
      <div class="view">
        <canvas
          id="view"
          tabindex="0"
          role="img"
          aria-label="The model"
          aria-describedby="${isRoom && 'walk-hint '}orbit-hint"
        ></canvas>
        ${source && html`<div class="captions"><span>Source</span><span>Converted</span></div>`}
        <p id="notice" role="status">Loading…<noscript> This page needs JavaScript to draw the model.</noscript></p>
        ${isRoom && stepButtons()}
      </div>
      <fieldset id="timeline" aria-label="Animation" disabled ${content.animations.length === 0 && html`hidden`}>
        <button id="pause">Play</button>
        <input id="time" type="range" min="0" step="any" aria-label="Time in the animation" autocomplete="off" />
        <span id="clock"></span>
      </fieldset>
      <div class="legend">
        <span id="unmatched" role="status" hidden
          >Only the result moves: the source lacks this animation, as it does one from a clip file.</span
        >
        <span id="readout"></span>
        <span class="hint" id="orbit-hint"
          >Drag or arrow keys orbit, and pan with Shift · wheel or + − zoom · 0 resets</span
        >
        ${isRoom && html`<span class="hint" id="walk-hint">W A S D or arrow keys walk · Shift runs · drag looks · 0 returns</span>`}
      </div>
    </main>
    <aside>
      <h1>${title}</h1>
      <p>
        <span class="badge ${report.ok ? 'ok' : 'error'}">${report.ok ? words.passes : words.fails}</span>
        ${warnings > 0 && html`<span class="badge warning">${counted(warnings, 'warning')}</span>`}
        <small>${words.description}</small>
      </p>
      ${sizeSection(content, target)}
      <h2>Levels</h2>
      ${levelTable(report, target)}
      <h2>Findings</h2>
      ${findings.length > 0 ? findingList(findings, report.profile) : html`<p><small>None.</small></p>`}
      ${
        report.needs &&
        html`<h2>Viewers</h2>
          <ul id="viewers">
            ${describeViewers(report.needs).map((line) => html`<li>${line}</li>`)}
          </ul>`
      }
      <h2>Textures</h2>
      ${content.textures.length > 0 ? textureTable(content) : html`<p><small>None.</small></p>`}
      ${sounds.length > 0 && soundTable(sounds)} ${words.caveat && html`<footer>${words.caveat}</footer>`}
    </aside>
    ${textureDialog()} ${embed('model', model)} ${source && embed('source', source)}`;
  return renderPage(title, 'viewer', body);
}

function embed(id: string, bytes: Uint8Array): Html {
  return new Html(
    `<script type="application/octet-stream" id="${id}">${Buffer.from(bytes).toString('base64')}</script>`,
  );
}

function select(id: string, label: string, options: [string | number, string][]): Html {
  return html`<label>
    ${label}
    <select id="${id}" autocomplete="off" ${options.length < 2 && html`disabled`}>
      ${options.map(([value, text]) => html`<option value="${value}">${text}</option>`)}
    </select>
  </label>`;
}

function toolbar({ report, packings, animations }: PreviewContent, target: Target): Html {
  const isRoom = target.viewer === 'inside';
  const levels = report.levels.map((_, level): [number, string] => [level, `Level ${level}`]);
  const platforms = packings.map((packing): [string, string] => [packing, PACKING_LABELS[packing]]);
  return html`<fieldset id="toolbar" aria-label="View">
    ${select('platform', 'Platform', platforms.length > 0 ? platforms : [target.packings.length > 0 ? ['orm', 'Any (nothing packed)'] : ['', 'Standard glTF']])}
    ${select('level', 'Level', levels.length > 1 ? [...levels, ['auto', 'By screen coverage']] : levels)}
    ${animationList(animations)}
    <label><input type="checkbox" id="wireframe" autocomplete="off" /> Wireframe</label>
    <label><input type="checkbox" id="grid" autocomplete="off" ${!isRoom && html`checked`} /> Grid</label>
    <button id="reset">Reset view</button>
    ${isRoom && html`<button id="outside">Outside view</button>`}
  </fieldset>`;
}

function animationList(choices: AnimationChoice[]): Html {
  const options = choices.map(
    ({ label, result, source, isAutomatic }, index) =>
      html`<option
        value="${index}"
        data-result="${JSON.stringify(result)}"
        data-source="${JSON.stringify(source)}"
        ${isAutomatic && html`selected`}
      >
        ${label}
      </option>`,
  );
  return html`<label>
    Animation
    <select id="animation" autocomplete="off" ${choices.length === 0 && html`disabled`}>
      <option value="">None</option>
      ${options}
    </select>
  </label>`;
}

/** For a touch screen, which has no keys to walk with. */
function stepButtons(): Html {
  return html`<div class="steps">
    <button data-key="KeyW" tabindex="-1" aria-label="Walk forward">▲</button>
    <button data-key="KeyS" tabindex="-1" aria-label="Walk back">▼</button>
  </div>`;
}

function sizeSection({ report: { size }, bytes }: PreviewContent, { maxFileBytes, maxGpuBytes }: Target): Html {
  const against = (id: string, value: number, limit: number, where: string): Html =>
    html`<p id="${id}" class="${value > limit && 'over'}">
      ${formatBytes(value)} <small>${where}${limit < Infinity && `, of ${formatBytes(limit)} at most`}</small>
    </p>`;
  return html`<h2>Size</h2>
    ${size && html`<p id="size">${formatSize(size)} <small>wide, high and deep</small></p>`}
    ${against('file-size', bytes.file, maxFileBytes, 'in the file')}
    ${against('gpu-size', bytes.gpu, maxGpuBytes, 'on the GPU')}`;
}

function soundTable(sounds: SoundSummary[]): Html {
  const rows = sounds.map(
    ({ name, users, loops, bytes }) =>
      html`<tr>
        <th scope="row">${name} <small>${users.join(', ')}</small></th>
        <td class="number">${loops ? 'loops' : 'once'}</td>
        <td class="number">${formatBytes(bytes)}</td>
      </tr>`,
  );
  return html`<h2>Sounds</h2>
    <table id="sounds">
      <tbody>
        ${rows}
      </tbody>
    </table>`;
}

function levelTable({ levels }: CheckReport, { limits }: Target): Html {
  const columns = ['triangles', 'nodes', 'submeshes'] as const;
  const cell = (value: number, limit: number): Html =>
    html`<td class="number ${value > limit && 'over'}">
      ${formatCount(value)}
      ${limit < Infinity && html`<span class="bar"><span style="width: ${Math.min(100, (100 * value) / limit)}%"></span></span>`}
    </td>`;
  const limitCells = columns.map(
    (column) => html`<td class="number">${limits[column] < Infinity ? formatCount(limits[column]) : 'none'}</td>`,
  );
  return html`<table id="levels">
    <thead>
      <tr>
        <td></td>
        ${['Triangles', 'Nodes', 'Submeshes'].map((name) => html`<th scope="col" class="number">${name}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${levels.map(
        (stats, level) =>
          html`<tr>
            <th scope="row">Level ${level}</th>
            ${columns.map((column) => cell(stats[column], limits[column]))}
          </tr>`,
      )}
    </tbody>
    <tfoot>
      <tr>
        <th scope="row">Limit</th>
        ${limitCells}
      </tr>
    </tfoot>
  </table>`;
}

function textureTable({ textures }: PreviewContent): Html {
  const rows = textures.map(
    (texture) =>
      html`<tr>
        <th scope="row">
          <button
            data-image="${texture.image}"
            data-channels="${JSON.stringify(texture.channels)}"
            ${texture.channels[3] === OPACITY && html`data-clear`}
          >
            ${textureLabel(texture)}
          </button>
        </th>
        <td>${texture.format}</td>
        <td class="number">${texture.width}×${texture.height}</td>
        <td class="number">${texture.mips}</td>
        <td class="number">${formatBytes(texture.gpuBytes)}</td>
      </tr>`,
  );
  return html`<table id="textures">
    <thead>
      <tr>
        <td></td>
        <th scope="col">Format</th>
        ${['Size', 'Mips', 'GPU'].map((name) => html`<th scope="col" class="number">${name}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}

function textureDialog(): Html {
  return html`<dialog id="texture" aria-labelledby="texture-name">
    <form method="dialog">
      <h2 id="texture-name"></h2>
      <button>Close</button>
    </form>
    <div class="controls">
      <label
        >Channel
        <select id="channel"></select
      ></label>
      <label
        >Mip
        <select id="mip"></select
      ></label>
    </div>
    <canvas id="texels" role="img" aria-label="The chosen channel and mip"></canvas>
  </dialog>`;
}
