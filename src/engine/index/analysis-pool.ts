import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { assetPath } from '../assets';
import type { Analysis } from './types';

export interface AnalysisJob {
  path: string;
  text: string;
  parse: boolean;
}

interface Pending extends AnalysisJob {
  resolve: (analysis: Analysis) => void;
  reject: (error: Error) => void;
}

interface Lane {
  worker: Worker;
  /** In the order in which the worker will answer. */
  jobs: Pending[];
  waitingCharacters: number;
}

const MOST_WORKERS = Math.min(availableParallelism(), 4);
/** Starting a worker costs about as much as analysing this much text. */
const WORTH_A_WORKER = 100_000;

/** Parses files off the thread that answers requests. */
export class AnalysisPool {
  private lanes: Lane[] = [];

  analyse(path: string, text: string): Promise<Analysis> {
    return new Promise((resolve, reject) => this.send({ path, text, parse: true, resolve, reject }));
  }

  /** Stops idle workers, since a parser's memory never shrinks. */
  release(): void {
    for (const { worker } of this.lanes.filter((lane) => lane.jobs.length === 0)) void worker.terminate();
    this.lanes = this.lanes.filter((lane) => lane.jobs.length > 0);
  }

  private send(job: Pending): void {
    let [lane] = this.lanes.toSorted((a, b) => a.waitingCharacters - b.waitingCharacters);
    if (!lane || (lane.waitingCharacters > WORTH_A_WORKER && this.lanes.length < MOST_WORKERS)) lane = this.openLane();
    lane.jobs.push(job);
    lane.waitingCharacters += job.text.length;
    lane.worker.ref();
    lane.worker.postMessage({ path: job.path, text: job.text, parse: job.parse } satisfies AnalysisJob);
  }

  private openLane(): Lane {
    // Optimising a grammar's huge lexer pays only on a large workspace, so V8 is told to wait much longer than usual.
    setFlagsFromString('--wasm-tiering-budget=300000000');
    const worker = new Worker(assetPath('analysis-worker.js'), { execArgv: [] });
    const lane: Lane = { worker, jobs: [], waitingCharacters: 0 };
    worker.on('message', (analysis: Analysis) => {
      const job = lane.jobs.shift();
      lane.waitingCharacters -= job?.text.length ?? 0;
      if (lane.jobs.length === 0) worker.unref();
      job?.resolve(analysis);
    });
    worker.on('error', (error) => {
      this.lanes = this.lanes.filter((other) => other !== lane);
      const [failed, ...waiting] = lane.jobs;
      if (failed?.parse) this.send({ ...failed, parse: false });
      else failed?.reject(error);
      for (const job of waiting) this.send(job);
    });
    this.lanes.push(lane);
    return lane;
  }
}
