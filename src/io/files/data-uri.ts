/** The bytes of a `data:` URI; undefined for any other. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  if (!/^data:/i.test(uri)) return undefined;
  const comma = uri.indexOf(',');
  const body = uri.slice(comma + 1).replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  const bytes = Buffer.from(body, /;base64$/i.test(uri.slice(0, comma)) ? 'base64' : 'latin1');
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
