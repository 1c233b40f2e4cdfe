import type { FileHandle } from 'node:fs/promises';
import protobuf from 'protobufjs/minimal';

/** A protobuf message as field numbers (those of onnx.proto) and values. */
type Message = [field: number, value: number | string | Uint8Array | { float: number } | Message][];

type Values = Float32Array | Uint8Array | Int8Array | BigInt64Array;
export type Attributes = Record<string, number | { float: number }>;

export const ELEMENT = { float: 1, uint8: 2, int8: 3, int32: 6, int64: 7 };
const ATTRIBUTE = { float: 1, int: 2 };
const RUNTIME_DOMAIN = 'com.microsoft';
const PAGE_BYTES = 4096;

function encode(message: Message): Uint8Array {
  const writer = protobuf.Writer.create();
  for (const [field, value] of message) {
    if (typeof value === 'number') writer.uint32(field << 3).int64(value);
    else if (typeof value === 'string') writer.uint32((field << 3) | 2).string(value);
    else if ('float' in value) writer.uint32((field << 3) | 5).float(value.float);
    else writer.uint32((field << 3) | 2).bytes(Array.isArray(value) ? encode(value) : value);
  }
  return writer.finish();
}

const repeated = (field: number, values: Message[number][1][]): Message => values.map((value) => [field, value]);
const pair = (first: Message[number][1], second: Message[number][1]): Message => [
  [1, first],
  [2, second],
];
const bytesOf = (values: Values) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

function elementOf(values: Values): number {
  if (values instanceof Float32Array) return ELEMENT.float;
  if (values instanceof Uint8Array) return ELEMENT.uint8;
  return values instanceof Int8Array ? ELEMENT.int8 : ELEMENT.int64;
}

function attribute([name, value]: [string, Attributes[string]]): Message {
  const isInt = typeof value === 'number';
  return [
    [1, name],
    [isInt ? 3 : 2, value],
    [20, isInt ? ATTRIBUTE.int : ATTRIBUTE.float],
  ];
}

/** Builds an ONNX model. Methods return the names of the values they add. Large tensors go straight to a data file. */
export class OnnxGraph {
  private readonly graph: Message = [[2, 'encoder']];
  private names = 0;
  private dataBytes = 0;

  constructor(
    private readonly data: FileHandle,
    private readonly dataName: string,
  ) {}

  input(name: string, element: number, shape: (string | number)[]): string {
    this.declare(11, name, element, shape);
    return name;
  }

  output(name: string, value: string, shape: (string | number)[]): void {
    this.node('Identity', [value], [name], {});
    this.declare(12, name, ELEMENT.float, shape);
  }

  /** An operator of the standard, or of ONNX Runtime when written `runtime.Name`. */
  op(type: string, inputs: string[], attributes: Attributes = {}): string {
    const output = this.newName();
    this.node(type, inputs, [output], attributes);
    return output;
  }

  split(value: string, parts: number): string[] {
    const outputs = Array.from({ length: parts }, () => this.newName());
    this.node('Split', [value], outputs, { axis: -1, num_outputs: parts });
    return outputs;
  }

  integer(value: number, shape: number[] = []): string {
    return this.constant(BigInt64Array.of(BigInt(value)), shape);
  }

  constant(values: Values, shape = [values.length]): string {
    return this.tensor(values, shape, [[9, bytesOf(values)]]);
  }

  /** A constant in the data file, which the runtime maps into memory instead of parsing. */
  async stored(values: Values, shape: number[]): Promise<string> {
    const offset = this.dataBytes;
    const padding = new Uint8Array((PAGE_BYTES - (values.byteLength % PAGE_BYTES)) % PAGE_BYTES);
    await this.data.appendFile(bytesOf(values));
    await this.data.appendFile(padding);
    this.dataBytes += values.byteLength + padding.length;
    const place = [
      pair('location', this.dataName),
      pair('offset', `${offset}`),
      pair('length', `${values.byteLength}`),
    ];
    return this.tensor(values, shape, [...repeated(13, place), [14, 1]]);
  }

  toModel(): Uint8Array {
    return encode([[1, 8], [7, this.graph], ...repeated(8, [pair('', 18), pair(RUNTIME_DOMAIN, 1)])]);
  }

  private newName(): string {
    return `v${this.names++}`;
  }

  private tensor(values: Values, shape: number[], content: Message): string {
    const name = this.newName();
    this.graph.push([5, [...repeated(1, shape), [2, elementOf(values)], [8, name], ...content]]);
    return name;
  }

  private node(type: string, inputs: string[], outputs: string[], attributes: Attributes): void {
    const name = type.replace('runtime.', '');
    const node: Message = [...repeated(1, inputs), ...repeated(2, outputs), [4, name]];
    node.push(...repeated(5, Object.entries(attributes).map(attribute)), [7, name === type ? '' : RUNTIME_DOMAIN]);
    this.graph.push([1, node]);
  }

  private declare(field: number, name: string, element: number, shape: (string | number)[]): void {
    const dimensions = shape.map((length): Message => [[typeof length === 'number' ? 1 : 2, length]]);
    this.graph.push([field, pair(name, [[1, pair(element, repeated(1, dimensions))]])]);
  }
}
