import type { GLTF } from '@gltf-transform/core';
import { decodeDds, readDds } from '../../codec/dds/read.js';
import { byId } from './dom.js';

/** Lets each texture's button open it, to show one channel of one mip. It needs no WebGL. */
export function wireTextureDialog(glb: Uint8Array): void {
  const [channel, mip] = [byId<HTMLSelectElement>('channel'), byId<HTMLSelectElement>('mip')];
  let dds: Uint8Array;
  const redraw = (): void => draw(dds, mip.selectedIndex, Number(channel.value));
  channel.addEventListener('change', redraw);
  mip.addEventListener('change', redraw);

  for (const button of document.querySelectorAll<HTMLButtonElement>('button[data-image]')) {
    button.addEventListener('click', () => {
      dds = imageBytes(glb, Number(button.dataset.image));
      const { width, height, mips } = readDds(dds)!;
      const side = (top: number, level: number): number => Math.max(top >> level, 1);
      mip.replaceChildren(
        ...mips.map((_, level) => new Option(`${level}: ${side(width, level)}×${side(height, level)}`, String(level))),
      );
      byId('texture-name').replaceChildren(...button.cloneNode(true).childNodes);
      redraw();
      byId<HTMLDialogElement>('texture').showModal();
    });
  }
}

function imageBytes(glb: Uint8Array, image: number): Uint8Array {
  const jsonLength = new DataView(glb.buffer).getUint32(12, true);
  const json: GLTF.IGLTF = JSON.parse(new TextDecoder().decode(glb.subarray(20, 20 + jsonLength)));
  const { byteOffset = 0, byteLength } = json.bufferViews![json.images![image].bufferView!];
  return glb.subarray(28 + jsonLength + byteOffset).subarray(0, byteLength);
}

/** A `channel` of -1 shows RGB. */
function draw(dds: Uint8Array, mip: number, channel: number): void {
  const { width, height, data } = decodeDds(dds, mip);
  const shown = new ImageData(width, height);
  for (let at = 0; at < data.length; at += 4) {
    for (let part = 0; part < 3; part++) shown.data[at + part] = data[at + (channel < 0 ? part : channel)];
    shown.data[at + 3] = 255;
  }
  const canvas = Object.assign(byId<HTMLCanvasElement>('texels'), { width, height });
  canvas.getContext('2d')!.putImageData(shown, 0, 0);
}
