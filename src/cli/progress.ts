import { SingleBar } from 'cli-progress';
import type { Engine } from '../engine/engine';
import type { IndexSummary, Progress } from '../protocol/status';

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 700;
const MEGABYTE = 1024 * 1024;

type Stage = Progress & { label: string };

function stageOf({ reading, download, state, vectors, pending }: IndexSummary): Stage | undefined {
  if (reading) return { label: 'Reading files', ...reading };
  if (download)
    return {
      label: 'Downloading the model (MB)',
      done: Math.floor(download.done / MEGABYTE),
      total: Math.ceil(download.total / MEGABYTE),
    };
  return state === 'embedding' ? { label: 'Embedding', done: vectors, total: vectors + pending } : undefined;
}

/** A bar on a terminal; elsewhere, a line every few seconds. Returns the function that ends it. */
export function showProgress(engine: Engine): () => void {
  let current: { label: string; bar: SingleBar } | undefined;
  let isOver = false;
  const started = performance.now();
  const end = () => {
    current?.bar.stop();
    current = undefined;
  };
  engine.onStatus(() => {
    if (isOver || performance.now() - started < QUIET_MS) return;
    const stage = stageOf(engine.summary());
    if (current && stage?.label !== current.label) end();
    if (!stage) return;
    if (!current) {
      const format = `${stage.label} [{bar}] {percentage}% {value}/{total}`;
      const bar = new SingleBar({
        format,
        barsize: 24,
        clearOnComplete: true,
        noTTYOutput: true,
        notTTYSchedule: 5000,
        linewrap: true,
      });
      bar.start(stage.total, stage.done);
      current = { label: stage.label, bar };
    }
    current.bar.setTotal(stage.total);
    current.bar.update(stage.done);
  });
  return () => {
    isOver = true;
    end();
  };
}
