/** Loads the sound files of `MSFT_audio_emitter`. */
import type { GLTF } from '@gltf-transform/core';
import { audioDefOf, type ClipDef } from '../../extensions/audio/defs.js';
import { sniffAudio } from '../../support/audio-format.js';
import { ConvertError } from '../../support/errors.js';
import { load, type Bytes } from '../../support/lazy-bytes.js';
import { dropped, invalid, label, quoted } from '../faults.js';
import { describeImpostor } from '../files/identify.js';
import type { ModelFiles } from '../files/model-files.js';
import { decodeDataUri } from '../files/data-uri.js';

/** Afterwards each clip that an emitter plays has the MIME type of its bytes, and a view, which is added to `views`. */
export function loadClips(json: GLTF.IGLTF, views: Bytes[], files: ModelFiles): void {
  const { clips = [], emitters = [] } = audioDefOf(json);
  const played = new Set(emitters.flatMap((emitter) => emitter.clips.map(({ clip }) => clip)));
  clips.forEach((def, index) => {
    if (!played.has(index)) {
      dropped(files.report, label('audio clip', index, def.name), 'no emitter plays it; left out');
      clips[index] = {};
      return;
    }
    if (def.bufferView === undefined) {
      const bytes = readLooseClip(def, index, files);
      (json.bufferViews ??= []).push({ buffer: 0, byteLength: bytes.length });
      def.bufferView = views.push(bytes) - 1;
    }
    const bytes = load(views[def.bufferView]);
    if (bytes.length === 0) throw invalid(`${label('audio clip', index, def.name)} is empty`);
    // A view into the file would keep all of it in memory.
    views[def.bufferView] = new Uint8Array(bytes);
    def.mimeType = sniffAudio(bytes) ?? def.mimeType;
  });
}

/** A clip with a URI. As a buffer does, it has to lie in the model's folder; and a file has to be a sound. */
export function readLooseClip({ uri, name }: ClipDef, index: number, files: ModelFiles): Uint8Array {
  if (!uri) throw invalid(`${label('audio clip', index, name)} has neither a uri nor a buffer view`);
  const inline = decodeDataUri(uri);
  if (inline) return inline;
  const role = `audio clip ${index}`;
  const bytes = load(files.readData({ role, reference: uri, isUri: true }).bytes);
  if (sniffAudio(bytes)) return bytes;
  const what = describeImpostor(bytes) ?? 'not a sound file. Save it as WAV';
  throw new ConvertError('RESOURCE_INVALID', `${role} ${quoted(uri)} is ${what}.`);
}
