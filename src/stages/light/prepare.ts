/** Makes a level ready for a bake of light or shade: its surface, where it is seen from, and what room its atlases have. */
import type { Quality } from '../../codec/types.js';
import { findAudience, OUTSIDE } from '../../light/audience.js';
import type { BakeOptions } from '../../light/bake.js';
import { splitLargeTriangles } from '../../light/tiles.js';
import { LIGHT_EFFORTS } from '../../light/tuning.js';
import { countVertices } from '../../mesh/geometry.js';
import type { MaterialDescription } from '../../mesh/tracer/material.js';
import { MAX_ATLASES, sourceSizeFor } from '../../reduce/bake/budget.js';
import type { Entrance } from '../../reduce/visibility/viewer.js';
import { countSubmeshTriangles, type Level, type Submesh } from '../../scene/submeshes.js';
import { memoize, sum } from '../../support/collections.js';
import type { WorkerPool } from '../../support/pool.js';
import type { Target } from '../../targets/target.js';
import { estimateTextureBytes } from '../../targets/texture-formats/index.js';
import { countAtlasesWithin } from '../fit/rebake.js';
import { placeEntrance, readSurface, type LevelSurface } from '../fit/surface/read.js';

export interface BakeRequest {
  target: Target;
  quality?: Quality;
  pool: WorkerPool;
  /** For a room, in the document's space. The user starts at the first. */
  entrances: Entrance[];
  /** 0 for the best level. */
  index: number;
  isWanted: (submesh: Submesh) => boolean;
  /** The images that an atlas has: 1 for light or shade alone, and more for whole materials. */
  images: number;
  holdsMaps: boolean;
  hasLamps: boolean;
  /** The triangles that may be added, so that a large one can be sharp. */
  spareTriangles: number;
  /** Its atlases will be baked onto fewer triangles, and are not written as they are. */
  isInterim?: boolean;
  /** The material as the bake is to see it. */
  describe?: (description: MaterialDescription, submesh: Submesh) => MaterialDescription;
  onProgress?: BakeOptions['onProgress'];
}

export interface PreparedBake {
  /** Its submeshes are in the order of the level's. */
  read: LevelSurface;
  options: BakeOptions;
}

/** For a room: the most atlases that a bake takes, and its share of what a budget has left. */
const ROOM = { atlases: 40, share: 0.8 };
/** Position, normal and UV; and the indices of two triangles. */
const BYTES_PER_VERTEX = 56;

export async function prepareBake(level: Level, request: BakeRequest): Promise<PreparedBake> {
  const { quality = 'normal', entrances, holdsMaps, hasLamps, spareTriangles, onProgress } = request;
  const pool = request.pool.forWork(Infinity);
  let read = readForBake(level, request);
  const placed = entrances.map((entrance) => placeEntrance(entrance, read.frame)!);
  const audience = placed.length > 0 ? await findAudience(read.surface, placed, pool) : OUTSIDE;
  const options = {
    ...chooseAtlases(level, request),
    audience,
    holdsMaps,
    hasLamps,
    pool,
    onProgress,
    effort: LIGHT_EFFORTS[quality],
  };

  if (spareTriangles > 0 && placed.length > 0) {
    const before = read.submeshes.map(({ geometry }) => geometry);
    const after = splitLargeTriangles(read.surface, before, options, spareTriangles);
    if (after.some((geometry, n) => geometry !== before[n])) {
      level.submeshes.forEach((submesh, n) => after[n] !== before[n] && (submesh.geometry = after[n]));
      read = readForBake(level, request);
    }
  }
  return { read, options };
}

function readForBake(level: Level, { isWanted, describe }: BakeRequest): LevelSurface {
  const read = readSurface(level, { isKept: () => false, isNamed: () => false });
  const described = memoize((material: Submesh['material']) => {
    const n = level.submeshes.findIndex((submesh) => submesh.material === material);
    return describe?.(read.surface.pieces[n].material, level.submeshes[n]) ?? read.surface.pieces[n].material;
  });
  const pieces = read.surface.pieces.map((piece, n) => {
    const submesh = level.submeshes[n];
    return { ...piece, material: described(submesh.material), isBakeable: isWanted(submesh) };
  });
  return { ...read, surface: { ...read.surface, pieces } };
}

function chooseAtlases(
  level: Level,
  request: BakeRequest,
): Pick<BakeOptions, 'size' | 'mapSize' | 'mostAtlases' | 'mostTexels'> {
  const { target, entrances, index, images, isInterim, isWanted, quality = 'normal' } = request;
  const {
    maxTextureSize,
    textureFormat,
    usefulAtlasSize,
    budget: { submeshes: drawCalls },
  } = target;
  const own = Math.min(maxTextureSize, entrances.length > 0 ? Infinity : usefulAtlasSize);
  const size = isInterim ? sourceSizeFor(own / 2) : own;
  const mapSize = isInterim ? size : maxTextureSize;

  const square = { width: 1024, height: 1024 };
  const fileBytesPerTexel = estimateTextureBytes(textureFormat, square) / 1024 ** 2;
  const gpuBytesPerTexel = (4 / 3) * (textureFormat === 'dds' || textureFormat === 'ktx2' ? 1 : 4);
  const drawnShare = Math.min(target.budget.triangles / countSubmeshTriangles(level.submeshes), 1);
  const meshBytes =
    target.meshFormat === 'plain'
      ? drawnShare * BYTES_PER_VERTEX * sum(level.submeshes, ({ geometry }) => countVertices(geometry))
      : 0;
  const leftOf = (budget: number): number => ROOM.share * Math.max(budget - meshBytes, budget / 4);
  const gpuBytes = target.maxGpuBytes < Infinity ? leftOf(target.maxGpuBytes) : LIGHT_EFFORTS[quality].gpuBytes;
  const affordable = Math.min(leftOf(target.maxFileBytes) / fileBytesPerTexel, gpuBytes / gpuBytesPerTexel) / images;

  const fitting = countAtlasesWithin(drawCalls, level, level.submeshes.filter(isWanted));
  const allowed = Math.max(Math.min(fitting, MAX_ATLASES), 1);
  const ofRoom = drawCalls < Infinity ? Math.min(allowed, ROOM.atlases) : ROOM.atlases;
  const mostAtlases = entrances.length > 0 ? ofRoom : isInterim ? 1 : allowed;
  const texels = (mostAtlases * size * size) / 2 ** index;
  return {
    size,
    mapSize,
    mostAtlases,
    mostTexels: isInterim && entrances.length === 0 ? texels : Math.min(texels, affordable),
  };
}
