// Models with sounds. The extension is written into the JSON by hand, so that no code under test makes the input.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../helpers/folders';
import { save } from '../helpers/models';

export const AUDIO = 'MSFT_audio_emitter';

/** 8-bit mono. An odd count of samples leaves the file's length unaligned. */
export function wav(samples = 801, level = 100) {
  const bytes = Buffer.alloc(44 + samples, level);
  bytes.write('RIFF----WAVEfmt ');
  bytes.writeUInt32LE(bytes.length - 8, 4);
  [16, 0x1_0001, 8000, 8000, 0x8_0001].forEach((word, at) => bytes.writeUInt32LE(word, 16 + 4 * at));
  bytes.write('data', 36);
  bytes.writeUInt32LE(samples, 40);
  return bytes;
}

export const dataUri = (bytes) => `data:audio/wav;base64,${bytes.toString('base64')}`;

export function attach(def, value) {
  def.extensions = { ...def.extensions, [AUDIO]: value };
}

/** Gives the JSON one emitter, which plays one clip. */
export function addEmitter(json, clip, settings = {}) {
  json.extensionsUsed = [...(json.extensionsUsed ?? []), AUDIO];
  attach(json, { clips: [clip], emitters: [{ ...settings, clips: [{ clip: 0 }] }] });
}

/** A glTF file whose emitter plays `clip.wav` beside it. `edit` says what holds the emitter. */
export async function sounding(document, edit, { clip = wav(), folder = scratchFolder() } = {}) {
  const path = await save(join(folder, 'in.gltf'), document);
  writeFileSync(join(folder, 'clip.wav'), clip);
  const json = JSON.parse(readFileSync(path, 'utf8'));
  addEmitter(json, { uri: 'clip.wav' }, { loop: true });
  edit(json, json.extensions[AUDIO]);
  writeFileSync(path, JSON.stringify(json));
  return path;
}
