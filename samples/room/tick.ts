const RATE = 22_050;

/** A tick and a tock, a second apart, as a 16-bit mono WAV of two seconds. */
export function recordTicking(): Uint8Array {
  const samples = 2 * RATE;
  const wav = Buffer.alloc(44 + 2 * samples);
  wav.write('RIFF----WAVEfmt ');
  wav.writeUInt32LE(wav.length - 8, 4);
  // The format's length; PCM and one channel; samples and bytes a second; bytes and bits a sample.
  [16, 0x1_0001, RATE, 2 * RATE, 0x10_0002].forEach((word, at) => wav.writeUInt32LE(word, 16 + 4 * at));
  wav.write('data', 36);
  wav.writeUInt32LE(2 * samples, 40);
  for (let sample = 0; sample < samples; sample++) {
    const [since, pitch] = [(sample % RATE) / RATE, sample < RATE ? 1900 : 1450];
    const ring = Math.sin(2 * Math.PI * pitch * since) + 0.6 * Math.sin(2 * Math.PI * pitch * 0.31 * since);
    wav.writeInt16LE(Math.round(12_000 * ring * Math.exp(-since * 140)), 44 + 2 * sample);
  }
  return wav;
}
