/** A seeded source of integers from 0 to `limit` − 1. */
export function seededRandom(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export function imageOf(width, height, texelAt) {
  const data = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) data.set(texelAt(x, y), (y * width + x) * 4);
  return { width, height, data: new Uint8Array(data.buffer) };
}

/** Blocks of up to three noisy gradients that meet at straight edges: work for every BC7 mode. */
export function patchwork(width, height, { opaque = false, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const four = (make) => Array.from({ length: 4 }, make);
  const blocks = Array.from({ length: Math.ceil(width / 4) * Math.ceil(height / 4) }, () => {
    const [contrast, slope, noise] = [2 ** random(9), 2 ** random(6), random(3) ** 2];
    const base = four(() => random(257 - contrast));
    const patches = Array.from({ length: 1 + random(3) }, () => ({
      centre: [random(4), random(4)],
      color: base.map((value) => value + random(contrast)),
      step: four(() => (random(2 * slope + 1) - slope) / 2),
    }));
    return { patches, noise, separate: random(12) };
  });
  return imageOf(width, height, (x, y) => {
    const { patches, noise, separate } = blocks[(y >> 2) * Math.ceil(width / 4) + (x >> 2)];
    const distance = ({ centre }) => Math.hypot(centre[0] - (x % 4), centre[1] - (y % 4));
    const { color, step } = patches.reduce((a, b) => (distance(a) <= distance(b) ? a : b));
    const along = (channel) => (channel === separate ? y % 4 : (x % 4) + (y % 4) / 4);
    const texel = color.map((value, channel) => value + step[channel] * along(channel) + random(noise + 1));
    return opaque ? texel.with(3, 255) : texel;
  });
}

/** The greatest difference between two images in the given channels. */
export function worstError(a, b, channels = [0, 1, 2, 3]) {
  return a.data.reduce(
    (worst, value, at) => (channels.includes(at % 4) ? Math.max(worst, Math.abs(value - b.data[at])) : worst),
    0,
  );
}
