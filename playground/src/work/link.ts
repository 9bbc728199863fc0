// A project as the fragment of a URL: JSON, compressed with a checksum, in base64url.

import { isRecord, type Project, toProject } from "./project";

const PREFIX = "#v1=";
const MAX_BYTES = 16 << 20;

export interface Shared {
  project: Project;
  /** The tab of the results that is open. */
  view: string;
}

class TooLarge extends Error {
  constructor() {
    super(`Its content passes the limit of ${MAX_BYTES >> 20} MiB.`);
  }
}

export async function toFragment({ project, view }: Shared): Promise<string> {
  const json = new Blob([JSON.stringify({ ...project, view })]);
  if (json.size > MAX_BYTES) throw new TooLarge();
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Fails with a sentence for the user. */
export async function fromFragment(fragment: string): Promise<Shared> {
  if (!fragment.startsWith(PREFIX)) throw new Error("It is not one that this version of the playground makes.");
  const value = await unpack(fragment.slice(PREFIX.length)).catch((error: unknown) => {
    if (error instanceof TooLarge) throw error;
  });
  const project = toProject(value);
  if (!project) throw new Error("It is damaged, perhaps cut short when it was copied.");
  return { project, view: isRecord(value) && typeof value.view === "string" ? value.view : "" };
}

async function unpack(base64: string): Promise<unknown> {
  const packed = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MAX_BYTES) throw new TooLarge();
    chunks.push(next.value);
  }
  return JSON.parse(await new Blob(chunks).text());
}
