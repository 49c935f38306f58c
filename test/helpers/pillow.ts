import { spawnSync } from 'node:child_process';
import { python } from './environment';

// Pillow reads only the top level, so a lower one is cut out and given the file's header. Before version 10.1 it knows
// BC5 only as ATI2, which has the same blocks as BC5U.
const SCRIPT = `
import io, struct, sys
from PIL import Image
dds = sys.stdin.buffer.read()
code = dds[84:88]
start = 148 if code == b'DX10' else 128
header = bytearray(dds[:start])
height, width = struct.unpack_from('<2I', dds, 12)
small = code in (b'DXT1', b'ATI1', b'BC4U') or code == b'DX10' and dds[128] in (70, 71, 72, 79, 80)
for _ in range(int(sys.argv[1])):
    start += ((width + 3) // 4) * ((height + 3) // 4) * (8 if small else 16)
    width, height = max(1, width // 2), max(1, height // 2)
struct.pack_into('<2I', header, 12, height, width)
header[84:88] = {b'BC5U': b'ATI2', b'BC4U': b'ATI1'}.get(code, code)
image = Image.open(io.BytesIO(bytes(header) + dds[start:])).convert('RGBA')
sys.stdout.buffer.write(struct.pack('<2I', *image.size) + image.tobytes())
`;

/** One level of a DDS file as RGBA, from a decoder that is not ours. Use it inside `describeWithPillow`. */
export function decodeWithPillow(dds, mip = 0) {
  const { status, stdout, stderr } = spawnSync(python, ['-c', SCRIPT, String(mip)], { input: dds, maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`Pillow could not decode the DDS file: ${stderr}`);
  return { width: stdout.readUInt32LE(0), height: stdout.readUInt32LE(4), data: new Uint8Array(stdout.subarray(8)) };
}
