import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from './support';

const [WIDTH, WIDE, HEADS, LAYERS] = [32, 64, 2, 2];
const HEAD = WIDTH / HEADS;
const ATTENTION = {
  mpnet: ['attn.q', 'attn.k', 'attn.v', 'attn.o', 'LayerNorm'],
  bert: ['self.query', 'self.key', 'self.value', 'output.dense', 'output.LayerNorm'],
};

const times = <T>(length: number, make: (at: number) => T) => Array.from({ length }, (_, at) => make(at));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (first, second) => sum(first.map((value, at) => value * second[at]));
const plus = (first, second) => first.map((value, at) => value + second[at]);
const gelu = (x) => 0.5 * x * (1 + Math.tanh(0.79788456 * (x + 0.044715 * x ** 3)));

/** The distances at which MPNet's buckets 1 to 15 begin. */
const BUCKET_STARTS = [1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 23, 32, 46, 64, 91];
const bucket = (offset) => BUCKET_STARTS.filter((start) => start <= Math.abs(offset)).length + (offset > 0 ? 16 : 0);

/** A small encoder with seeded weights: the files of its folder, and its forward pass in plain arithmetic. */
export function tinyModel(type: 'mpnet' | 'bert', tokenizerDir: string, seed = 1) {
  const random = seededRandom(seed);
  const tensors = new Map<string, number[][]>();
  function tensor(name, rows, columns, spread, centre = 0) {
    const values = times(rows, () => times(columns, () => centre + spread * (random() - 0.5)));
    tensors.set(name, values);
    return values;
  }
  function linear(name, outputs, inputs) {
    const matrix = tensor(`${name}.weight`, outputs, inputs, 0.8);
    const [bias] = tensor(`${name}.bias`, 1, outputs, 0.4);
    return (token) => matrix.map((row, at) => dot(row, token) + bias[at]);
  }
  function norm(name) {
    const [[gain], [shift]] = [tensor(`${name}.weight`, 1, WIDTH, 1, 1), tensor(`${name}.bias`, 1, WIDTH, 0.4)];
    return (token) => {
      const centred = token.map((value) => value - sum(token) / WIDTH);
      return centred.map((value, at) => (value / Math.sqrt(dot(centred, centred) / WIDTH)) * gain[at] + shift[at]);
    };
  }

  const words = tensor('embeddings.word_embeddings.weight', 30522, WIDTH, 1);
  const places = tensor('embeddings.position_embeddings.weight', 130, WIDTH, 1).slice(type === 'mpnet' ? 2 : 0);
  const segments = type === 'bert' && tensor('embeddings.token_type_embeddings.weight', 2, WIDTH, 1);
  const biases = type === 'mpnet' && tensor('encoder.relative_attention_bias.weight', 32, HEADS, 10);
  const normaliseInput = norm('embeddings.LayerNorm');
  const layers = times(LAYERS, (index) => {
    const layer = `encoder.layer.${index}`;
    const names = ATTENTION[type].map((name) => `${layer}.attention.${name}`);
    const [query, key, value, mix] = names.slice(0, 4).map((name) => linear(name, WIDTH, WIDTH));
    const [firstNorm, secondNorm] = [norm(names[4]), norm(`${layer}.output.LayerNorm`)];
    const widen = linear(`${layer}.intermediate.dense`, WIDE, WIDTH);
    const narrow = linear(`${layer}.output.dense`, WIDTH, WIDE);
    return (tokens) => {
      const [queries, keys, values] = [query, key, value].map((project) => tokens.map(project));
      return tokens.map((token, from) => {
        const attended = times(HEADS, (head) => {
          const part = (vector) => vector.slice(head * HEAD, (head + 1) * HEAD);
          const bias = (to) => (biases ? biases[bucket(to - from)][head] : 0);
          const shares = keys.map((it, to) => Math.exp(dot(part(queries[from]), part(it)) / HEAD ** 0.5 + bias(to)));
          return times(
            HEAD,
            (at) => sum(shares.map((share, to) => share * values[to][head * HEAD + at])) / sum(shares),
          );
        });
        const mixed = firstNorm(plus(token, mix(attended.flat())));
        return secondNorm(plus(mixed, narrow(widen(mixed).map(gelu))));
      });
    };
  });

  function statesOf(ids: number[]): number[][] {
    const inputs = ids.map((id, at) => plus(words[id], segments ? plus(places[at], segments[0]) : places[at]));
    return layers.reduce((tokens, layer) => layer(tokens), inputs.map(normaliseInput));
  }

  const config = {
    model_type: type,
    hidden_act: 'gelu',
    hidden_size: WIDTH,
    intermediate_size: WIDE,
    num_attention_heads: HEADS,
    num_hidden_layers: LAYERS,
  };
  const files = {
    'config.json': JSON.stringify(config),
    'model.safetensors': safetensorsOf(tensors),
    'tokenizer.json': readFileSync(join(tokenizerDir, 'tokenizer.json')),
    'tokenizer_config.json': readFileSync(join(tokenizerDir, 'tokenizer_config.json')),
  };
  return { files, statesOf };
}

export function safetensorsOf(tensors: Map<string, number[][]>, dtype = 'F32') {
  const header = {};
  let offset = 0;
  const data = [...tensors].map(([name, rows]) => {
    const values = new Float32Array(rows.length * rows[0].length);
    rows.forEach((row, at) => values.set(row, at * row.length));
    const shape = rows.length === 1 ? [values.length] : [rows.length, rows[0].length];
    header[name] = { dtype, shape, data_offsets: [offset, (offset += values.byteLength)] };
    return new Uint8Array(values.buffer);
  });
  const json = Buffer.from(JSON.stringify(header));
  return Buffer.concat([new Uint8Array(BigUint64Array.of(BigInt(json.length)).buffer), json, ...data]);
}
