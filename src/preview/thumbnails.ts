/** Small pictures of a source and its result, by the renderer that judges fitting. */
import type { Document } from '@gltf-transform/core';
import { BODY } from '../scene/arrival/body.js';
import { resolveTarget } from '../targets/resolve.js';
import { encodeJpeg } from '../image/encode.js';
import { readAsset, type ReadOptions } from '../io/read.js';
import { Box } from '../mesh/box.js';
import { lookAlong, lookAt, type Camera } from '../mesh/tracer/cameras.js';
import { listMaps } from '../mesh/tracer/material.js';
import { TracedModel } from '../mesh/tracer/model.js';
import { storeMaps } from '../mesh/tracer/stored-maps.js';
import { drawPictures } from '../mesh/tracer/views.js';
import { Workspace } from '../mesh/tracer/workspace.js';
import type { ConvertReport } from '../pipeline/report.js';
import { describeForTracer } from '../reduce/surface/trace.js';
import { unpackMaps } from '../scene/materials/unpack-maps.js';
import { shownScene } from '../scene/nodes.js';
import { listInstanceCopies, readLevel } from '../scene/submeshes.js';
import { isMostlyCopies, LEAST_TRIANGLES_PER_COPY, simplifyLevelCopies } from '../stages/fit/lighten.js';
import { readSurface, toFrame, type Frame } from '../stages/fit/surface/read.js';
import { ConvertError } from '../support/errors.js';
import { length, normalize, subtract, vectorAt } from '../support/matrix.js';
import { WorkerPool } from '../support/pool.js';
import { alignSource } from './page-model.js';

/** As `data:` URIs. One that cannot be drawn is absent. */
export interface Thumbnails {
  source?: string;
  result?: string;
}

/** Twice what the page shows, which smooths the edges. */
const SIDE = 224;
const MAP_SIDE = 256;
/** Two for each pixel. */
const TRIANGLES = 2 * SIDE ** 2;
const MARGIN = 1.04;
/** From the front, a little to the right and above. */
const FORWARD = normalize([-0.5, -0.35, -1]);

/** It reads both files again, so it serves as well for an output of an earlier run. */
export async function drawThumbnails(
  report: ConvertReport,
  { colors, allowOutsideBuffers }: ReadOptions,
): Promise<Thumbnails> {
  const thumbnails: Thumbnails = {};
  const options = { colors, allowOutsideBuffers, deferPixels: true, quality: 'fast' } as const;
  const isInside = resolveTarget(report).viewer === 'inside';
  try {
    const { document: result } = await readAsset(report.output, options);
    thumbnails.result = await draw(result, isInside);
    const { document: source } = await readAsset(report.input, options);
    await alignSource(source, result);
    thumbnails.source = await draw(source, isInside);
  } catch (error) {
    // A file may have gone since it was converted, and the page is of use without its picture.
    if (!(error instanceof ConvertError)) throw error;
  }
  return thumbnails;
}

async function draw(document: Document, isInside: boolean): Promise<string | undefined> {
  await unpackMaps(document);
  const level = readLevel(document, shownScene(document)?.listChildren() ?? []);
  if (level.submeshes.length === 0) return undefined;
  // A forest is simplified before its copies are made.
  if (isMostlyCopies(level))
    level.submeshes = (await simplifyLevelCopies(level, TRIANGLES, LEAST_TRIANGLES_PER_COPY)).submeshes;
  level.submeshes = level.submeshes.flatMap(listInstanceCopies);
  const { surface, frame } = readSurface(level, { isKept: () => false, isNamed: () => false });
  const data = await Workspace.use(new WorkerPool(1), async (workspace) => {
    const maps = await storeMaps(
      workspace,
      surface.pieces.flatMap(({ material }) => listMaps(material)),
      MAP_SIDE,
    );
    const model = new TracedModel(workspace, describeForTracer(surface, maps)).buildTree();
    const { address } = await drawPictures(model, [isInside ? standIn(frame) : lookAtAll(surface.positions)], SIDE);
    return workspace.bytes(address, 4 * SIDE * SIDE).slice();
  });
  return `data:image/jpeg;base64,${Buffer.from(await encodeJpeg({ width: SIDE, height: SIDE, data }, 70)).toString('base64')}`;
}

function lookAtAll(positions: Float32Array): Camera {
  const { center } = Box.around(positions);
  let radius = 0;
  for (let vertex = 0; vertex < positions.length / 3; vertex++)
    radius = Math.max(radius, length(subtract(vectorAt(positions, vertex), center)));
  return lookAt(center, MARGIN * radius, FORWARD);
}

/** What the user sees on arrival. */
function standIn(frame: Frame): Camera {
  return lookAlong(
    vectorAt(toFrame(Float64Array.of(0, BODY.eyeHeight, 0), frame), 0),
    [0, 0, -1],
    1,
    0.05 / frame.diagonal,
  );
}
