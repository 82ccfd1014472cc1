// A worker that does one job at a time, and can be stopped in the middle of it.

import type { Jobs, Modules, Order, Reply } from "./messages";

// Not `compileStreaming`, which needs a server that knows the media type.
async function compile(name: string): Promise<WebAssembly.Module> {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`cannot load ${name}: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

let compiled: Promise<Modules> | undefined;

function modules(): Promise<Modules> {
  compiled ??= Promise.all([compile("prover.wasm"), compile("checker.wasm")]).then(
    ([prover, checker]) => ({ prover, checker }),
    (error: unknown) => {
      compiled = undefined;
      throw error;
    },
  );
  return compiled;
}

export class Engine {
  #worker: Worker | undefined;
  /** Stands for the job that is under way. */
  #ticket: symbol | undefined;

  /** Ends the job that is under way. Its promise never settles. */
  stop(): void {
    if (this.#ticket) this.#discard();
  }

  #discard(): void {
    this.#worker?.terminate();
    this.#worker = this.#ticket = undefined;
  }

  run<Job extends keyof Jobs>(
    job: Job,
    ...inputs: Parameters<Jobs[Job]>
  ): Promise<ReturnType<Jobs[Job]>> {
    this.stop();
    const ticket = (this.#ticket = Symbol(job));
    return new Promise((resolve, reject) => {
      const fail = (cause: string): void => {
        if (this.#ticket !== ticket) return;
        // A module that has crashed may be left in any state.
        this.#discard();
        reject(new Error(cause));
      };
      const worker = (this.#worker ??= new Worker("worker.js"));
      worker.onerror = () => fail("cannot load worker.js");
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("crash" in data) {
          return fail(
            `${data.crash}\nA browser has less stack and memory than the program meander: try that.`,
          );
        }
        if (this.#ticket !== ticket) return;
        this.#ticket = undefined;
        resolve(data.result as ReturnType<Jobs[Job]>);
      };
      modules().then(
        (modules) => worker.postMessage({ modules, job, inputs } satisfies Order<Job>),
        (error: unknown) => fail(String(error)),
      );
    });
  }
}
