/** Open CASCADE turns exact surfaces into triangles. It gets a thread of its own, so that it can be stopped and cannot take ours down. */
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { Quality } from '../../codec/types.js';
import { codeOf, ConvertError, InstallError, messageOf } from '../../support/errors.js';
import type { vec3 } from '../../support/matrix.js';

/** A solid or a set of surfaces, in millimetres. Its colours are linear. */
export interface CadBody {
  name: string;
  color?: vec3;
  positions: Float64Array;
  normals?: Float32Array;
  indices: Uint32Array;
  /** The triangles of each face. */
  faces: { first: number; last: number; color: vec3 | null }[];
}

export interface CadShape {
  name: string;
  bodies: CadBody[];
  children: CadShape[];
}

export interface CadJob {
  format: 'Step' | 'Iges';
  bytes: Uint8Array;
  deflection: { linearDeflectionType: string; linearDeflection: number; angularDeflection: number };
}

/** How far a triangle may stray from its surface: as a share of the model's size, and in radians. */
const DEFLECTIONS: Record<Quality, { share: number; angle: number }> = {
  fast: { share: 0.003, angle: 0.7 },
  normal: { share: 0.001, angle: 0.5 },
  best: { share: 0.0003, angle: 0.25 },
};

/** Sound files take about two seconds a megabyte. */
const allowedSeconds = (bytes: number): number => Math.round(60 + (30 * bytes) / 1e6);

export interface TessellationOptions {
  quality?: Quality;
  signal?: AbortSignal;
  /** For each file. By default it grows with the file's size. */
  seconds?: number;
}

export class OpenCascade {
  #worker?: Worker;

  constructor(readonly options: TessellationOptions) {}

  /** The file's top shapes; none if it cannot be read. `size` is the model's, in millimetres; by default each shape's own. */
  tessellate(format: CadJob['format'], bytes: Uint8Array, size?: number): Promise<CadShape[]> {
    const { quality = 'normal', signal, seconds = allowedSeconds(bytes.length) } = this.options;
    const { share, angle } = DEFLECTIONS[quality];
    const deflection = {
      linearDeflectionType: size ? 'absolute_value' : 'bounding_box_ratio',
      linearDeflection: share * (size || 1),
      angularDeflection: angle,
    };
    signal?.throwIfAborted();
    const worker = (this.#worker ??= start());
    const fail = (cause: string): ConvertError =>
      new ConvertError(
        'CAD_FAILED',
        `${cause}. Export it again with fewer parts, or from your CAD program as GLB, OBJ or STL.`,
      );
    let timer: NodeJS.Timeout;
    let onAbort: () => void;
    return new Promise<CadShape[]>((resolve, reject) => {
      timer = setTimeout(
        () => reject(fail(`turning its surfaces into triangles did not end in ${seconds} s`)),
        1000 * seconds,
      );
      signal?.addEventListener('abort', (onAbort = () => reject(signal.reason)));
      worker.removeAllListeners('message').removeAllListeners('error').on('message', resolve);
      worker.on('error', (error) => {
        const isMemory =
          codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' || /OOM|memory\b(?! access)/i.test(messageOf(error));
        reject(
          fail(isMemory ? 'its surfaces need more memory than the CAD reader has' : 'the CAD reader crashed on it'),
        );
      });
      worker.postMessage({ format, bytes, deflection } satisfies CadJob);
    }).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    });
  }

  async close(): Promise<void> {
    await this.#worker?.terminate();
  }
}

function start(): Worker {
  try {
    createRequire(import.meta.url).resolve('occt-import-js');
  } catch (cause) {
    throw new InstallError(
      'CAD_UNAVAILABLE',
      'The package occt-import-js, which reads STEP and IGES, is missing. Install wmr-convert again.',
      { cause },
    );
  }
  // With streams of its own, what it prints goes nowhere.
  return new Worker(new URL('./open-cascade-worker.js', import.meta.url), { stdout: true, stderr: true, execArgv: [] });
}
