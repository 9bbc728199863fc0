/** Work of which only the latest run matters. */
export class Job {
  readonly #work: (signal: AbortSignal) => Promise<void>;
  readonly #onFailure: (error: unknown) => void;
  #run: AbortController | undefined;

  constructor(work: (signal: AbortSignal) => Promise<void>, onFailure: (error: unknown) => void) {
    [this.#work, this.#onFailure] = [work, onFailure];
  }

  /** What it works on has changed. */
  cancel(): void {
    this.#run?.abort();
    this.#run = undefined;
  }

  /** Does nothing if it has run, or is running, since it was last cancelled. */
  start(): void {
    if (this.#run) return;
    const { signal } = (this.#run = new AbortController());
    this.#work(signal).catch((error: unknown) => signal.aborted || this.#onFailure(error));
  }
}
