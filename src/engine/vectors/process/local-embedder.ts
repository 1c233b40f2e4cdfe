import { AutoModel, AutoTokenizer, env, Tensor } from '@huggingface/transformers';
import type { PreTrainedModel, PreTrainedTokenizer } from '@huggingface/transformers';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Pace } from '../messages';
import { type InstalledModel, MAX_TOKENS } from '../models/installed';
import { type Batch, type Embedder, normalised } from './embedder';

/** Padded tokens in a batch. */
const BATCH_TOKENS = { brief: 64, long: 512 };
const MAX_PADDING = 0.1;
const TOKENISED_PER_TURN = 16;
/** Small batches gain little from more. */
const MAX_SHARED_THREADS = 4;

env.allowRemoteModels = false;
env.useFSCache = false;

function threadsFor(pace: Pace): number {
  const cores = availableParallelism();
  if (pace === 'full') return cores;
  return Math.max(1, Math.min(MAX_SHARED_THREADS, pace === 'background' ? cores - 1 : cores));
}

function loadModel(dir: string, { onnx }: InstalledModel, pace: Pace): Promise<PreTrainedModel> {
  const { dir: subfolder, name } = posix.parse(onnx);
  return AutoModel.from_pretrained(dir, {
    subfolder,
    model_file_name: name,
    // This only keeps a suffix from being added to the file's name.
    dtype: 'fp32',
    device: 'cpu',
    session_options: {
      intraOpNumThreads: threadsFor(pace),
      // A plan is kept for each shape of input, and batches come in hundreds of shapes.
      enableMemPattern: false,
      // Shared cores rest between runs, and 8-bit weights are widened on CPUs where their products would saturate.
      extra: { session: { force_spinning_stop: pace === 'full' ? '0' : '1', x64quantprecision: '1' } },
    },
  });
}

/** Runs an installed model with Transformers.js. */
export class LocalEmbedder implements Embedder {
  readonly dimensions: number;
  private readonly closingTokens: number;

  static async load(dir: string, installed: InstalledModel, pace: Pace): Promise<LocalEmbedder> {
    const [tokenizer, model] = await Promise.all([AutoTokenizer.from_pretrained(dir), loadModel(dir, installed, pace)]);
    return new LocalEmbedder(dir, installed, tokenizer, Promise.resolve(model), threadsFor(pace));
  }

  private constructor(
    private readonly dir: string,
    private readonly installed: InstalledModel,
    private readonly tokenizer: PreTrainedTokenizer,
    private model: Promise<PreTrainedModel>,
    private threads: number,
  ) {
    this.dimensions = installed.dimensions;
    this.closingTokens = tokenizer.all_special_ids.includes(tokenizer.encode('a').at(-1) ?? -1) ? 1 : 0;
  }

  /** A session's threads are fixed, so another number of them means loading the model again. */
  async setPace(pace: Pace): Promise<void> {
    if (pace === 'none' || threadsFor(pace) === this.threads) return;
    this.threads = threadsFor(pace);
    this.model = this.model.then(async (old) => {
      await old.dispose();
      return loadModel(this.dir, this.installed, pace);
    });
    await this.model;
  }

  /** One at a time: activations are quantised over a whole batch, and a question's vector must not depend on others. */
  async embedNow(texts: readonly string[]): Promise<Float32Array[]> {
    const vectors = [];
    for (const text of texts) vectors.push(...(await this.run([this.tokenise(text)])));
    return vectors;
  }

  async *batches(texts: readonly string[], brief: () => boolean): AsyncIterable<Batch> {
    const queue = [];
    for (const [index, text] of texts.entries()) {
      queue.push({ index, ids: this.tokenise(text) });
      if (queue.length % TOKENISED_PER_TURN === 0) await nextTurn();
    }
    queue.sort((first, second) => second.ids.length - first.ids.length);
    while (queue[0]) {
      const tokens = brief() ? BATCH_TOKENS.brief * this.threads : BATCH_TOKENS.long;
      const width = queue[0].ids.length;
      const end = queue.findIndex(({ ids }, at) => (at + 1) * width > tokens || ids.length < width * (1 - MAX_PADDING));
      const batch = queue.splice(0, end < 0 ? queue.length : Math.max(1, end));
      yield { indexes: batch.map(({ index }) => index), run: () => this.run(batch.map(({ ids }) => ids)) };
    }
  }

  private tokenise(text: string): number[] {
    const ids = this.tokenizer.encode(text);
    if (ids.length > MAX_TOKENS) ids.splice(MAX_TOKENS - this.closingTokens, ids.length - MAX_TOKENS);
    return ids;
  }

  /** Runs take turns with each other and with a reload, which would free the session under them. */
  private run(texts: number[][]): Promise<Float32Array[]> {
    const { model } = this;
    const vectors = model.then((loaded) => this.infer(loaded, texts));
    this.model = vectors.then(
      () => model,
      () => model,
    );
    return vectors;
  }

  private async infer(model: PreTrainedModel, texts: number[][]): Promise<Float32Array[]> {
    const width = Math.max(...texts.map((ids) => ids.length));
    const ids = new BigInt64Array(texts.length * width).fill(BigInt(this.tokenizer.pad_token_id || 0));
    const mask = new BigInt64Array(ids.length);
    texts.forEach((text, row) => {
      ids.set(text.map(BigInt), row * width);
      mask.fill(1n, row * width, row * width + text.length);
    });
    const shape = [texts.length, width];
    const inputs = { input_ids: new Tensor('int64', ids, shape), attention_mask: new Tensor('int64', mask, shape) };
    const outputs = (await model(inputs)) as Partial<Record<string, Tensor>>;
    const states: unknown = (outputs.last_hidden_state ?? outputs.token_embeddings)?.data;
    const size = this.dimensions;
    if (!(states instanceof Float32Array) || states.length !== ids.length * size) {
      throw new Error(`it does not give ${size} numbers for each token, so it is not an embedding model`);
    }
    return texts.map(({ length }, row) => {
      const start = row * width * size;
      return normalised(pool(states.subarray(start, start + length * size), size, this.installed.pooling));
    });
  }
}

/** The mean is left as a sum, since the result gets normalised. */
function pool(states: Float32Array, size: number, pooling: InstalledModel['pooling']): Float32Array {
  if (pooling === 'last') return states.slice(-size);
  const pooled = states.slice(0, size);
  if (pooling === 'cls') return pooled;
  const isMax = pooling === 'max';
  for (let start = size; start < states.length; start += size) {
    for (let at = 0; at < size; at++) {
      const sofar = pooled[at] ?? 0;
      const value = states[start + at] ?? 0;
      pooled[at] = isMax ? Math.max(sofar, value) : sofar + value;
    }
  }
  return pooled;
}
