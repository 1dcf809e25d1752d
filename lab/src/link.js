// A link holds the settings in its query, and changed code after its #, which a browser never sends to the server.

const LONGEST_CODE = 200_000; // bytes

const piped = (bytes, transform) => new Blob([bytes]).stream().pipeThrough(transform);

async function packed(code) {
  const bytes = new Uint8Array(await new Response(piped(code, new CompressionStream("deflate"))).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
  const [reader, chunks] = [piped(bytes, new DecompressionStream("deflate")).getReader(), []];
  for (let next = await reader.read(), length = 0; !next.done; next = await reader.read()) {
    length += next.value.length;
    if (length > LONGEST_CODE) throw new RangeError("The code is too long.");
    chunks.push(next.value);
  }
  return new Blob(chunks).text();
}

export async function linkTo({ method, settings, code }, originalCode) {
  const address = new URL(`?${new URLSearchParams({ method, ...settings })}`, location.href);
  if (code !== originalCode) address.hash = `code=${await packed(code)}`;
  return address.href;
}

export async function readLink() {
  const { method, ...query } = Object.fromEntries(new URLSearchParams(location.search));
  const link = { method: method?.replace(/^plain-/, ""), query, code: null, isDamaged: false };
  if (location.hash.startsWith("#code=")) {
    try {
      link.code = await unpacked(location.hash.slice("#code=".length));
    } catch {
      link.isDamaged = true;
    }
  }
  return link;
}
