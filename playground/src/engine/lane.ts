import moduleUrl from "../../target/bindings/earley_playground_bg.wasm?url";
import { messageOf } from "../dom";
import type { Calls, Request, Response } from "./protocol";

const TIME_LIMIT_MS = 20_000;
/** A call that is no longer wanted may end by itself for so long, which saves the grammar that its worker holds. */
const GRACE_MS = 300;

export class TimedOut extends Error {}

export interface Terms {
  signal: AbortSignal;
  hasTimeLimit: boolean;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** Not streamed, since not every static server knows the type of WebAssembly. */
async function compile(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch(moduleUrl);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (cause) {
    compiled = undefined;
    throw new Error(`the generator could not be loaded: ${messageOf(cause)}`, { cause });
  }
}

/** Runs calls in turn, in a worker that it replaces after a crash, or to stop a call. */
export class Lane {
  #worker: Worker | undefined;
  #last: Promise<unknown> = Promise.resolve();

  /** Fails if the signal has come by the end, so a result is never out of date. */
  call<Name extends keyof Calls>(
    terms: Terms,
    name: Name,
    ...parameters: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>> {
    const result = this.#last.then(() => this.#run({ name, parameters }, terms));
    this.#last = result.catch(() => undefined);
    return result as Promise<ReturnType<Calls[Name]>>;
  }

  async #run(request: Request, terms: Terms): Promise<unknown> {
    const module = await (compiled ??= compile());
    terms.signal.throwIfAborted();
    if (!this.#worker) {
      this.#worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
      this.#worker.postMessage(module);
    }
    let response;
    try {
      response = await exchange(this.#worker, request, terms);
      if ("crash" in response) throw new Error(`the generator crashed, and was restarted: ${response.crash}`);
    } catch (error) {
      this.#worker.terminate();
      this.#worker = undefined;
      throw error;
    }
    terms.signal.throwIfAborted();
    if ("refusal" in response) throw new Error(response.refusal);
    return response.result;
  }
}

function exchange(worker: Worker, request: Request, { signal, hasTimeLimit }: Terms): Promise<Response> {
  const [timers, listeners] = [[] as number[], new AbortController()];
  return new Promise<Response>((resolve, reject) => {
    const failAfter = (delay: number, error: Error) => timers.push(setTimeout(() => reject(error), delay));
    const untilDone = { signal: listeners.signal };
    worker.addEventListener("message", ({ data }: MessageEvent<Response>) => resolve(data), untilDone);
    worker.addEventListener("error", () => reject(new Error("the generator could not be started")), untilDone);
    signal.addEventListener("abort", () => failAfter(GRACE_MS, new Error("no longer wanted")), untilDone);
    if (hasTimeLimit) failAfter(TIME_LIMIT_MS, new TimedOut(`stopped at the limit of ${TIME_LIMIT_MS / 1000} seconds`));
    worker.postMessage(request);
  }).finally(() => {
    timers.forEach(clearTimeout);
    listeners.abort();
  });
}
