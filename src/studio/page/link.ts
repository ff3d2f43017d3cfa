/** A scene in a link: deflated, in base64, after the # so that it never reaches a server. */

/** Of the scene's text. Inflating stops there, however much more the link holds. */
const maxBytes = 2 ** 18;

export async function linkTo(text: string): Promise<string> {
  const source = new Blob([text]);
  if (source.size > maxBytes)
    throw new Error(`A link holds a scene of at most ${maxBytes / 1024} KiB. Download it instead.`);
  const bytes = new Uint8Array(
    await new Response(source.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer(),
  );
  const code = btoa(Array.from(bytes, (it) => String.fromCharCode(it)).join(""));
  return `${location.href.split("#")[0]}#scene=${code.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export async function sceneIn(code: string): Promise<string> {
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      length += chunk.length;
      if (length > maxBytes) stream.error(new RangeError());
      else stream.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(code.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
    return await new Response(
      new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit),
    ).text();
  } catch {
    const cause = length > maxBytes ? `holds a scene of over ${maxBytes / 1024} KiB` : "is damaged, or was cut short";
    throw new Error(`This link ${cause}. Ask for the scene as a file.`);
  }
}
