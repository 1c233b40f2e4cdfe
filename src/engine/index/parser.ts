import { Language as Grammar, Parser, type Node } from 'web-tree-sitter';
import { assetPath } from '../assets';

const PARSE_DEADLINE_MS = 10_000;

let runtime: Promise<void> | undefined;
const parsers = new Map<string, Promise<Parser>>();

async function loadParser(grammar: string): Promise<Parser> {
  await (runtime ??= Parser.init({ locateFile: () => assetPath('grammars/runtime.wasm') }));
  return new Parser().setLanguage(await Grammar.load(assetPath(`grammars/${grammar}.wasm`)));
}

/** Runs `read` on a text's syntax tree. Undefined when parsing takes too long. */
export async function withSyntaxTree<T>(
  grammar: string,
  text: string,
  read: (root: Node) => T,
): Promise<T | undefined> {
  const loading = parsers.get(grammar) ?? loadParser(grammar);
  parsers.set(grammar, loading);
  const parser = await loading;
  const deadline = performance.now() + PARSE_DEADLINE_MS;
  const tree = parser.parse(text, null, { progressCallback: () => performance.now() > deadline });
  if (!tree) {
    parser.reset();
    return undefined;
  }
  try {
    return read(tree.rootNode);
  } finally {
    tree.delete();
  }
}
