// Runs in Chromium.
const SIDE = 64;

export const LIBRARIES = '/node_modules/three/examples/jsm/libs';

export const createCanvas = () =>
  Object.assign(globalThis.document.createElement('canvas'), { width: SIDE, height: SIDE });

export const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

/** RGBA, as base64. */
export function readPixels(canvas) {
  const pen = new globalThis.OffscreenCanvas(SIDE, SIDE).getContext('2d');
  pen.drawImage(canvas, 0, 0);
  return btoa(String.fromCharCode(...pen.getImageData(0, 0, SIDE, SIDE).data));
}
