// The inverse of packing.py.

async function unpackArray({ packed, width, isFloat }) {
  const text = atob(packed);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const stream = new Response(deflated).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 4;
  const words = new Int32Array(count);
  for (let column = 0, from = 0; column < width; column++) {
    for (let to = column, sum = 0; to < count; to += width, from++) {
      const step = bytes[from] | (bytes[from + count] << 8) | (bytes[from + 2 * count] << 16) | (bytes[from + 3 * count] << 24);
      words[to] = sum = (sum + ((step >>> 1) ^ -(step & 1))) | 0;
    }
  }
  return isFloat ? new Float32Array(words.buffer) : words;
}

// Replaces each packed array anywhere in the value by a flat typed array.
async function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if ("packed" in value) return unpackArray(value);
  for (const key of Object.keys(value)) value[key] = await unpack(value[key]);
  return value;
}
