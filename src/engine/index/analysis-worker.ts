import { parentPort } from 'node:worker_threads';
import { analyse } from './analysis';
import type { AnalysisJob } from './analysis-pool';

let queue = Promise.resolve();

// A failure is left unhandled on purpose: it ends the worker, whose parser may be corrupt, and the pool starts another.
parentPort?.on('message', ({ path, text, parse }: AnalysisJob) => {
  queue = queue.then(async () => parentPort?.postMessage(await analyse(path, text, { parse })));
});
