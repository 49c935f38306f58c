// The one import of sharp. It takes a tenth of a second, so load this file with `import()`.
import sharp from 'sharp';

// Each image is decoded once, so a cache would only hold on to memory.
sharp.cache(false);

export { sharp };
