import type { GLTF } from '@gltf-transform/core';
import { decodeDds, isDds, readDds } from '../../codec/dds/read.js';
import type { RgbaImage } from '../../codec/types.js';
import { byId } from './dom.js';

const CHANNELS = ['Red', 'Green', 'Blue', 'Alpha'];
const ALL_CHANNELS = -1;

/** An image that has been opened. */
interface Mips {
  width: number;
  height: number;
  count: number;
  decode(mip: number): RgbaImage;
}

/** Lets each texture's button open it, to show one channel of one mip. It needs no WebGL. */
export function wireTextureDialog(glb: Uint8Array<ArrayBuffer>): void {
  const channel = byId<HTMLSelectElement>('channel');
  const mip = byId<HTMLSelectElement>('mip');
  let redraw = (): void => {};
  for (const control of [channel, mip]) control.addEventListener('change', () => redraw());

  const open = async (button: HTMLButtonElement): Promise<void> => {
    const mips = await openImage(imageBytes(glb, Number(button.dataset.image)));
    const contents: string[] = JSON.parse(button.dataset.channels!);
    channel.replaceChildren(
      new Option('RGB', String(ALL_CHANNELS)),
      ...CHANNELS.map((name, at) => new Option(contents[at] ? `${name}: ${contents[at]}` : name, String(at))),
    );
    const labelOf = (level: number): string =>
      `${level}: ${Math.max(mips.width >> level, 1)}×${Math.max(mips.height >> level, 1)}`;
    mip.replaceChildren(...Array.from({ length: mips.count }, (_, level) => new Option(labelOf(level), String(level))));
    byId('texture-name').replaceChildren(...button.cloneNode(true).childNodes);
    redraw = () => draw(mips.decode(mip.selectedIndex), Number(channel.value), 'clear' in button.dataset);
    redraw();
    byId<HTMLDialogElement>('texture').showModal();
  };
  for (const button of document.querySelectorAll<HTMLButtonElement>('button[data-image]'))
    button.addEventListener('click', () => void open(button));
}

function imageBytes(glb: Uint8Array<ArrayBuffer>, image: number): Uint8Array<ArrayBuffer> {
  const jsonLength = new DataView(glb.buffer).getUint32(12, true);
  const json: GLTF.IGLTF = JSON.parse(new TextDecoder().decode(glb.subarray(20, 20 + jsonLength)));
  const { byteOffset = 0, byteLength } = json.bufferViews![json.images![image].bufferView!];
  return glb.subarray(28 + jsonLength + byteOffset).subarray(0, byteLength);
}

async function openImage(bytes: Uint8Array<ArrayBuffer>): Promise<Mips> {
  if (isDds(bytes)) {
    const { width, height, mips } = readDds(bytes)!;
    return { width, height, count: mips.length, decode: (mip) => decodeDds(bytes, mip) };
  }
  const bitmap = await createImageBitmap(new Blob([bytes]), { colorSpaceConversion: 'none' });
  const { width, height } = bitmap;
  const pen = new OffscreenCanvas(width, height).getContext('2d')!;
  pen.drawImage(bitmap, 0, 0);
  const data = new Uint8Array(pen.getImageData(0, 0, width, height).data.buffer);
  return { width, height, count: 1, decode: () => ({ width, height, data }) };
}

/** With `isClear`, alpha is opacity, and the checked ground shows through the colours. */
function draw({ width, height, data }: RgbaImage, channel: number, isClear: boolean): void {
  const shown = new ImageData(width, height);
  const isRgb = channel === ALL_CHANNELS;
  for (let at = 0; at < data.length; at += 4) {
    for (let part = 0; part < 3; part++) shown.data[at + part] = data[at + (isRgb ? part : channel)];
    shown.data[at + 3] = isRgb && isClear ? data[at + 3] : 255;
  }
  const canvas = Object.assign(byId<HTMLCanvasElement>('texels'), { width, height });
  canvas.getContext('2d')!.putImageData(shown, 0, 0);
}
