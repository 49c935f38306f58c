/** The places at which light is measured: a grid on each sheet, linked to the neighbours that it can see. */
import { luminanceOf } from '../image/srgb.js';
import { CLAIM_BYTES, SAMPLE_BYTES, SAMPLE_RUN, STACK_BYTES, type Records } from '../mesh/tracer/kernel.generated.js';
import type { TracedModel } from '../mesh/tracer/model.js';
import type { Pointer } from '../mesh/tracer/records.js';
import type { Job, Workspace } from '../mesh/tracer/workspace.js';
import { vectorAt } from '../support/matrix.js';
import type { Sheet } from './sheets.js';
import { TUNING } from './tuning.js';

/** Floats cannot tell less than this on a surface with a diagonal of 1. */
const LEAST_LIFT = 3e-7;

/** About that of the widest blur, in samples. */
const FILTER_WIDTH = 10;

export interface Samples {
  workspace: Workspace;
  model: TracedModel;
  count: number;
  /** The kernel's record of it all. */
  scene: Pointer<'LightScene'>;
  /** For each sheet: its record, and where its nodes start and end. */
  grids: { address: Pointer<'Sheet'>; firstNode: number; nodeCount: number }[];
  /** The address of each node's sample number. */
  nodes: number;
  /** The address of the kernel's record for each. */
  records: number;
  /** And of a vector for each, with its colour. */
  albedos: number;
  /** The samples by cell, and where each cell starts among them. The last start is the end. */
  cells: { order: number; starts: number; count: number };
  /** For a pass over all of them. */
  job: Job;
}

function layOutGrid(
  { chart, isBack, isSeen, spacing }: Sheet,
  firstNode: number,
): Records['Sheet'] & { triangles: Uint32Array } {
  const columns = Math.max(Math.ceil(chart.width / spacing), 1) + 1;
  const rows = Math.max(Math.ceil(chart.height / spacing), 1) + 1;
  return {
    ...{ isBack, columns, rows, firstNode, spacing },
    triangles: Uint32Array.from(chart.triangles),
    support: isSeen ? Math.min(columns, FILTER_WIDTH) * Math.min(rows, FILTER_WIDTH) : 1e9,
    triangleCount: chart.triangles.length,
    scaleX: (columns - 1) / Math.max(chart.width, 1e-3 * spacing),
    scaleY: (rows - 1) / Math.max(chart.height, 1e-3 * spacing),
  };
}

/** The model needs its tree. All is allocated in the workspace's present scope. */
export async function placeSamples(model: TracedModel, sheets: Sheet[], metre: number): Promise<Samples> {
  const { workspace, triangleCount } = model;
  const corners = new Float32Array(6 * triangleCount);
  const sheetOfFace = new Uint32Array(2 * triangleCount);
  let nodeCount = 0;
  const grids = sheets.map((sheet) => {
    const grid = layOutGrid(sheet, nodeCount);
    const address = workspace.storeRecord('Sheet', grid);
    sheet.chart.triangles.forEach((triangle, n) => {
      sheetOfFace[2 * triangle + +sheet.isBack] = address;
      for (let at = 0; at < 6; at++) corners[6 * triangle + at] = sheet.chart.corners[6 * n + at];
    });
    nodeCount += grid.columns * grid.rows;
    return { address, firstNode: grid.firstNode, nodeCount: grid.columns * grid.rows };
  });

  const nodes = workspace.allocate(4 * nodeCount);
  const claims = workspace.allocate(CLAIM_BYTES * nodeCount);
  const withoutSamples = {
    ...{ model: model.address, nodes, samples: 0, sampleCount: 0, links: 0, albedos: 0 },
    hasMovers: model.mesh.groups!.some((group) => group > 0),
    corners: workspace.store(corners),
    sheets: workspace.store(sheetOfFace),
    lift: Math.max(TUNING.rays.lift * metre, LEAST_LIFT),
    mostBulge: TUNING.rays.mostBulge * metre,
  };
  const ofSheets = { items: sheets.length, scratchBytes: 0 };
  const addresses = workspace.store(Uint32Array.from(grids, ({ address }) => address));
  await workspace.run('claimNodes', ofSheets, {
    scene: workspace.storeRecord('LightScene', withoutSamples),
    sheets: addresses,
    claims,
  });

  const count = workspace.call('numberSamples', { claims, count: nodeCount, nodes });
  const albedos = workspace.allocate(16 * count);
  const records = workspace.allocate(SAMPLE_BYTES * count);
  const scene = workspace.storeRecord('LightScene', {
    ...withoutSamples,
    albedos,
    sampleCount: count,
    samples: records,
    links: workspace.allocate(16 * count),
  });
  const keys = await workspace.scope(async () => {
    const address = workspace.allocate(8 * count);
    await workspace.run('placeSamples', ofSheets, { scene, sheets: addresses, claims, keys: address });
    return workspace.words(address, 2 * count).slice();
  });
  const job = { items: Math.ceil(count / SAMPLE_RUN), scratchBytes: STACK_BYTES };
  await workspace.run('linkInSheets', job, { scene });
  await workspace.run('linkAcrossSheets', job, { scene });
  return { workspace, model, count, scene, grids, nodes, records, albedos, cells: storeCells(workspace, keys), job };
}

/** `keys` has the low and the high word of each key that the kernel's `placeSamples` made. */
function storeCells(workspace: Workspace, keys: Uint32Array): Samples['cells'] {
  new BigUint64Array(keys.buffer).sort();
  const order = new Uint32Array(keys.length / 2);
  const starts: number[] = [];
  for (let n = 0; n < order.length; n++) {
    order[n] = keys[2 * n] & 0xffffff;
    if (n === 0 || keys[2 * n + 1] >>> 4 !== keys[2 * n - 1] >>> 4) starts.push(n);
  }
  return {
    order: workspace.store(order),
    starts: workspace.store(Uint32Array.from([...starts, order.length])),
    count: starts.length,
  };
}

/** The address of a vector for each sample, all 0. */
export function allocateVectors({ workspace, count }: Samples, further: number = 0): number {
  const address = workspace.allocate(16 * (count + further));
  workspace.floats(address, 4 * (count + further)).fill(0);
  return address;
}

export const vectorsAt = ({ workspace, count }: Samples, address: number): Float32Array =>
  workspace.floats(address, 4 * count);

export const luminanceAt = (vectors: Float32Array, sample: number): number => luminanceOf(vectorAt(vectors, sample, 4));
