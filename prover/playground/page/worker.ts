// Runs the prover and the checker, each in a module of its own, off the page's thread.

import * as checker from "../generated/checker.js";
import * as prover from "../generated/prover.js";
import type { Classification, Fault, Jobs, Order, Reply, Report } from "./messages";

const jobs: Jobs = {
  notes: ({ name, problem, strategy, start }) => prover.notes(name, problem, strategy, start),
  classify: ({ name, problem, strategy, start }, seconds) =>
    JSON.parse(prover.classify(name, problem, strategy, start, seconds)) as Classification | Fault,
  explain: (certificate) => prover.explain(certificate),
  check(certificate, asked, verdict) {
    const report = asked
      ? checker.check_against(
          certificate,
          asked.name,
          asked.problem,
          asked.strategy,
          asked.start,
          verdict,
        )
      : checker.check(certificate);
    return JSON.parse(report) as Report;
  },
};

function reply({ modules, job, inputs }: Order): Reply {
  try {
    prover.initSync({ module: modules.prover });
    checker.initSync({ module: modules.checker });
    return { result: Reflect.apply(jobs[job], jobs, inputs) as unknown };
  } catch (error) {
    return { crash: String(error) };
  }
}

self.onmessage = ({ data }: MessageEvent<Order>): void => self.postMessage(reply(data));
