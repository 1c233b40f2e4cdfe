import { AutoTokenizer } from '@huggingface/transformers';
import fc from 'fast-check';
import { readdirSync, writeFileSync } from 'node:fs';
import { open as openFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PRODUCT_LIMIT, quantiseRows } from '../../src/engine/vectors/convert/quantise';
import { readSafetensors } from '../../src/engine/vectors/convert/safetensors';
import { install } from '../../src/engine/vectors/models/install';
import { modelDir } from '../../src/engine/vectors/models/installed';
import { dot, normalised } from '../../src/engine/vectors/process/embedder';
import { LocalEmbedder } from '../../src/engine/vectors/process/local-embedder';
import { tempFolder, writeFiles } from '../support/folders';
import { realModel } from '../support/models';
import { indexOnce, manyTexts, TEXTS } from './support';
import { safetensorsOf, tinyModel } from './tiny-model';

const column = (states, at) => states.map((state) => state[at]);
const POOLINGS = {
  mean_tokens: (states) => states[0].map((_, at) => column(states, at).reduce((sum, value) => sum + value)),
  max_tokens: (states) => states[0].map((_, at) => Math.max(...column(states, at))),
  cls_token: (states) => states[0],
  lasttoken: (states) => states.at(-1),
};

test.each([
  ['mpnet', 'mean_tokens'],
  ['mpnet', 'lasttoken'],
  ['bert', 'cls_token'],
  ['bert', 'max_tokens'],
])('a converted %s model with %s pooling gives what its weights do', async (type, pooling) => {
  const { files, statesOf } = tinyModel(type, (await realModel()).dir);
  const model = tempFolder({ ...files, '1_Pooling/config.json': `{"pooling_mode_${pooling}": true}` });
  const models = tempFolder();
  const installed = await install({ model }, models, () => {});
  expect(readdirSync(modelDir(models, model))).not.toContain('model.safetensors');
  const embedder = await LocalEmbedder.load(modelDir(models, model), installed, 'background');
  const tokenizer = await AutoTokenizer.from_pretrained(model);

  // The second and third share a batch, which pads one of them; the last is cut.
  const texts = [TEXTS[0], TEXTS.join(' '), `${TEXTS.join(' ')} and more`, manyTexts(30).join(' ')];
  const batchSizes = [];
  for await (const { indexes, run } of embedder.batches(texts, () => false)) {
    batchSizes.push(indexes.length);
    for (const [at, vector] of (await run()).entries()) {
      const ids = tokenizer.encode(texts[indexes[at]]);
      const states = statesOf([...ids.slice(0, -1).slice(0, 127), ids.at(-1)]);
      expect(dot(vector, normalised(Float32Array.from(POOLINGS[pooling](states))))).toBeGreaterThan(0.997);
    }
  }
  expect(batchSizes).toEqual([1, 2, 1]);
});

test('changed weights in a folder are embedded again; rewritten ones are not', async () => {
  const { dir } = await realModel();
  const [model, models, home] = [tempFolder(), tempFolder(), tempFolder()];
  const embedded = [];
  for (const seed of [1, 1, 2]) {
    writeFiles(model, tinyModel('bert', dir, seed).files);
    embedded.push((await indexOnce({ settings: { model }, models, home })).status.embedded);
  }
  expect(embedded).toEqual([5, 0, 5]);
});

test('names what is wrong with a folder', async () => {
  const { files } = tinyModel('bert', (await realModel()).dir);
  const words = new Map([['embeddings.position_embeddings.weight', [[1, 2]]]]);
  const faults = {
    'it has no config.json': {},
    'config.json cannot be read': { ...files, 'config.json': '{' },
    'neither onnx/model.onnx': { ...files, 'config.json': '{"model_type": "t5", "hidden_size": 8}' },
    'is cut short': { ...files, 'model.safetensors': files['model.safetensors'].subarray(0, 100_000) },
    'not a safetensors file': { ...files, 'model.safetensors': 'version https://git-lfs.example/spec/v1' },
    'only F32': { ...files, 'model.safetensors': safetensorsOf(words, 'F16') },
    'does not match config.json': { ...files, 'model.safetensors': safetensorsOf(words) },
  };
  const installFrom = (model) => install({ model }, tempFolder(), () => {});
  for (const [fault, content] of Object.entries(faults)) {
    await expect(installFrom(tempFolder(content))).rejects.toThrow(fault);
  }
  await expect(installFrom(join(tempFolder(), 'absent'))).rejects.toThrow('no such folder');

  const model = tempFolder({ ...files, 'onnx/model_quantized.onnx': 'not a model' });
  const { status } = await indexOnce({ settings: { model }, models: tempFolder() });
  expect(status).toMatchObject({ state: 'failed', problem: expect.stringContaining('cannot be run') });
});

test('a safetensors file is read exactly, and refused when it is cut anywhere', async () => {
  const path = join(tempFolder(), 'weights');
  async function read(bytes) {
    writeFileSync(path, bytes);
    const file = await openFile(path);
    return readSafetensors(file)
      .then((weights) => weights.read('w', 3))
      .finally(() => file.close());
  }
  const rows = fc.array(fc.array(fc.float({ noNaN: true }), { minLength: 3, maxLength: 3 }), { minLength: 1 });
  const property = fc.asyncProperty(rows, fc.nat(), async (matrix, cut) => {
    const bytes = safetensorsOf(new Map([['bert.w', matrix]]));
    expect([...(await read(bytes))]).toEqual(matrix.flat());
    await expect(read(bytes.subarray(0, cut % bytes.length))).rejects.toThrow('cut short');
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('no two quantised weights can overflow the 16-bit sum of a CPU without VNNI', () => {
  const weights = fc.float32Array({ minLength: 8, maxLength: 8, noNaN: true, min: -100, max: 100 });
  const property = fc.property(weights, (matrix) => {
    const { values, scales } = quantiseRows(matrix, 4, PRODUCT_LIMIT);
    values.forEach((value, at) => {
      expect(2 * 255 * Math.abs(value)).toBeLessThanOrEqual(32767);
      expect(Math.abs(value * scales[at >> 2] - matrix[at])).toBeLessThanOrEqual(scales[at >> 2] * 0.501 + 1e-30);
    });
  });
  fc.assert(property, { seed: 1 });
});
