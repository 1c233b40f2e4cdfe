import { open, rm, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { z } from 'zod';
import { ELEMENT, OnnxGraph } from './onnx-graph';
import { PRODUCT_LIMIT, quantiseRows, TABLE_LIMIT, transpose } from './quantise';
import { readSafetensors, type Weights } from './safetensors';

const EncoderConfig = z.object({
  model_type: z.enum(['mpnet', 'bert']),
  hidden_act: z.literal('gelu'),
  position_embedding_type: z.literal('absolute').optional(),
  hidden_size: z.int().positive(),
  intermediate_size: z.int().positive(),
  num_attention_heads: z.int().positive(),
  num_hidden_layers: z.int().positive(),
  layer_norm_eps: z.number().default(1e-12),
});
type EncoderConfig = z.infer<typeof EncoderConfig>;

/** Where the two architectures differ: the names within a layer's attention, and the position of the first token. */
const LAYOUTS = {
  mpnet: { inputs: ['attn.q', 'attn.k', 'attn.v'], output: 'attn.o', norm: 'LayerNorm', firstPosition: 2 },
  bert: {
    inputs: ['self.query', 'self.key', 'self.value'],
    output: 'output.dense',
    norm: 'output.LayerNorm',
    firstPosition: 0,
  },
};
const ROWS_AT_ONCE = 1024;
const MAX_DISTANCE = 511;
/** GELU goes no further below zero than this, so few of the 256 levels are spent there. */
const GELU_DEPTH = 0.17;
const GELU_ZERO = 24;

export const canConvert = (config: unknown): boolean => EncoderConfig.safeParse(config).success;

/** Writes an int8 ONNX model, as `target` and `<target>_data`, holding one tensor in memory at a time. */
export async function convertEncoder(config: unknown, safetensors: string, target: string): Promise<void> {
  const source = await open(safetensors);
  try {
    // Another process may have the old file mapped, and would crash if it were cut short.
    await rm(`${target}_data`, { force: true });
    const data = await open(`${target}_data`, 'w');
    try {
      const graph = new OnnxGraph(data, `${basename(target)}_data`);
      await new Encoder(EncoderConfig.parse(config), await readSafetensors(source), graph).build();
      await data.sync();
      await writeFile(target, graph.toModel(), { flush: true });
    } finally {
      await data.close();
    }
  } finally {
    await source.close();
  }
}

/** T5's buckets, which MPNet shares: 16 for each direction, exact up to 8 tokens away and logarithmic up to 128. */
function bucketOf(offset: number): number {
  const distance = Math.abs(offset);
  const bucket = distance < 8 ? distance : Math.min(15, 8 + Math.floor(2 * Math.log2(distance / 8)));
  return offset > 0 ? 16 + bucket : bucket;
}

class Encoder {
  constructor(
    private readonly config: EncoderConfig,
    private readonly weights: Weights,
    private readonly graph: OnnxGraph,
  ) {}

  async build(): Promise<void> {
    const { graph, config } = this;
    const layout = LAYOUTS[config.model_type];
    const width = config.hidden_size;
    const ids = graph.input('input_ids', ELEMENT.int64, ['texts', 'tokens']);
    const used = graph.input('attention_mask', ELEMENT.int64, ['texts', 'tokens']);
    const mask = graph.op('Cast', [used], { to: ELEMENT.int32 });
    const length = graph.op('Gather', [graph.op('Shape', [ids]), graph.integer(1)]);
    const positions = graph.op('Range', [graph.integer(0), length, graph.integer(1)]);
    const bias = config.model_type === 'mpnet' ? await this.relativeBias(positions) : '';

    const places = await this.places(positions, layout.firstPosition);
    let hidden = await this.addAndNormalise('embeddings.LayerNorm', await this.words(ids), places);
    for (let index = 0; index < config.num_hidden_layers; index++) {
      const layer = `encoder.layer.${index}`;
      const names = layout.inputs.map((name) => `${layer}.attention.${name}`);
      const projected = graph.split(await this.dense(names, hidden, width), 3);
      const attended = graph.op('runtime.MultiHeadAttention', [...projected, '', mask, bias], {
        num_heads: config.num_attention_heads,
      });
      const mixed = await this.dense([`${layer}.attention.${layout.output}`], attended, width);
      hidden = await this.addAndNormalise(`${layer}.attention.${layout.norm}`, mixed, hidden);
      const narrowed = await this.feedForward(layer, hidden);
      hidden = await this.addAndNormalise(`${layer}.output.LayerNorm`, narrowed, hidden);
    }
    graph.output('last_hidden_state', hidden, ['texts', 'tokens', width]);
  }

  private async words(ids: string): Promise<string> {
    const { graph } = this;
    const width = this.config.hidden_size;
    const { values, scales } = await this.quantised(['embeddings.word_embeddings.weight'], width, TABLE_LIMIT);
    const rows = graph.op('Gather', [await graph.stored(values, [scales.length, width]), ids]);
    const rowScales = graph.op('Gather', [await graph.stored(scales, [scales.length, 1]), ids]);
    return graph.op('Mul', [graph.op('Cast', [rows], { to: ELEMENT.float }), rowScales]);
  }

  private async places(positions: string, firstPosition: number): Promise<string> {
    const { graph, weights } = this;
    const width = this.config.hidden_size;
    const table = await weights.read('embeddings.position_embeddings.weight', width, firstPosition);
    const places = graph.op('Gather', [await graph.stored(table, [table.length / width, width]), positions]);
    const segments = 'embeddings.token_type_embeddings.weight';
    if (!weights.has(segments)) return places;
    return graph.op('Add', [places, graph.constant(await weights.read(segments, width, 0, 1))]);
  }

  /** Shaped [1, heads, tokens, tokens]. */
  private async relativeBias(positions: string): Promise<string> {
    const { graph } = this;
    const heads = this.config.num_attention_heads;
    const byBucket = await this.weights.read('encoder.relative_attention_bias.weight', heads);
    const span = 2 * MAX_DISTANCE + 1;
    const byOffset = Float32Array.from(
      { length: heads * span },
      (_, at) => byBucket[bucketOf((at % span) - MAX_DISTANCE) * heads + Math.floor(at / span)] ?? 0,
    );
    const shifted = graph.op('Add', [positions, graph.integer(MAX_DISTANCE)]);
    const offsets = graph.op('Sub', [shifted, graph.op('Unsqueeze', [positions, graph.integer(1, [1])])]);
    return graph.op('Gather', [graph.constant(byOffset, [1, heads, span]), offsets], { axis: 2 });
  }

  /** One product for several linear layers that share an input; their outputs lie side by side. */
  private async dense(names: string[], input: string, width: number): Promise<string> {
    const { matrix, scales, biases } = await this.linear(names, width);
    return this.graph.op('runtime.DynamicQuantizeMatMul', [input, matrix, scales, '', biases]);
  }

  /**
   * Here a few tokens have activations thirty times those of the rest. One scale for a whole batch, as in the usual
   * dynamic quantisation, leaves the rest a few levels and MPNet a cosine of 0.89, so each token gets its own scale.
   */
  private async feedForward(layer: string, hidden: string): Promise<string> {
    const { graph, config } = this;
    const number = (value: number) => graph.constant(Float32Array.of(value), []);
    const scalesFor = (values: string, levels: number, least: number) => {
      const largest = graph.op('ReduceMax', [values, graph.integer(1, [1])], { keepdims: 0 });
      return graph.op('Max', [graph.op('Div', [largest, number(levels)]), number(least)]);
    };
    const product = async (name: string, input: string, width: number, tokenScales: string, zero: number) => {
      const { matrix, scales, biases } = await this.linear([`${layer}.${name}.dense`], width);
      const zeroPoint = graph.constant(Uint8Array.of(zero), []);
      const zeroPoints = graph.op('Expand', [zeroPoint, graph.op('Shape', [tokenScales])]);
      const levels = graph.op('QuantizeLinear', [input, tokenScales, zeroPoints], { axis: 0 });
      const unscaled = graph.op('runtime.MatMulIntegerToFloat', [levels, matrix, number(1), scales, zeroPoint]);
      return [graph.op('Mul', [unscaled, graph.op('Unsqueeze', [tokenScales, graph.integer(1, [1])])]), biases];
    };

    const tokens = graph.op('Flatten', [hidden], { axis: 2 });
    const tokenScales = scalesFor(graph.op('Abs', [tokens]), 127, 1e-6);
    const wide = graph.op(
      'runtime.FastGelu',
      await product('intermediate', tokens, config.hidden_size, tokenScales, 128),
    );
    const wideScales = scalesFor(wide, 255 - GELU_ZERO, GELU_DEPTH / GELU_ZERO);
    const narrow = graph.op('Add', await product('output', wide, config.intermediate_size, wideScales, GELU_ZERO));
    return graph.op('Reshape', [narrow, graph.op('Shape', [hidden])]);
  }

  private async linear(names: string[], width: number) {
    const { graph } = this;
    const matrices = names.map((name) => `${name}.weight`);
    const { values, scales } = await this.quantised(matrices, width, PRODUCT_LIMIT);
    const biases: number[] = [];
    for (const name of names) biases.push(...(await this.weights.read(`${name}.bias`, scales.length / names.length)));
    return {
      matrix: await graph.stored(transpose(values, width), [width, scales.length]),
      scales: graph.constant(scales),
      biases: graph.constant(Float32Array.from(biases)),
    };
  }

  private async addAndNormalise(name: string, first: string, second: string): Promise<string> {
    const { graph, weights, config } = this;
    const gain = graph.constant(await weights.read(`${name}.weight`, config.hidden_size));
    const shift = graph.constant(await weights.read(`${name}.bias`, config.hidden_size));
    return graph.op('runtime.SkipLayerNormalization', [first, second, gain, shift], {
      epsilon: { float: config.layer_norm_eps },
    });
  }

  /** The rows of the named matrices, one under the other. */
  private async quantised(names: string[], width: number, limit: number) {
    const { weights } = this;
    const scales = new Float32Array(names.reduce((sum, name) => sum + weights.rows(name, width), 0));
    const values = new Int8Array(scales.length * width);
    let filled = 0;
    for (const name of names) {
      for (let row = 0; row < weights.rows(name, width); row += ROWS_AT_ONCE) {
        const part = quantiseRows(await weights.read(name, width, row, ROWS_AT_ONCE), width, limit);
        values.set(part.values, filled * width);
        scales.set(part.scales, filled);
        filled += part.scales.length;
      }
    }
    return { values, scales };
  }
}
