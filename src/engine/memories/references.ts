export interface Reference {
  kind: 'file' | 'symbol';
  name: string;
}

const FILE_ENDING =
  /[\p{L}\p{N}_\])]\.(?:[cm]?[jt]sx?|pyi?|ipynb|go|rs|java|kts?|scala|[ch]|[ch]pp|cc|cs|csproj|rb|php|sh|ps1|swift|dart|lua|exs?|vue|svelte|s?css|html|sql|proto|graphql|prisma|tf|mdx?|rst|txt|jsonc?|ya?ml|toml|ini|cfg|xml|gradle|properties|conf|csv|zig|elm|erl|hs|clj|vb|jl|astro|less|erb|hbs|bat)$/u;
/** Products, not files. */
const LIBRARY = /^(?:[A-Z][\w.]*|node|next|nuxt|vue|react|express|nest|three|d3|chart|moment|ember|alpine|p5)\.js$/;
/** Paths that are patterns, bare endings, placeholders, addresses, outside the workspace or made by a build. */
const NOT_IN_WORKSPACE =
  /[*<>{}$%:=]|^[~/@-]|^_(?:test|spec)\.|^\.[^/]*$|path\/to\/|^\.\.\/|^[\w-]+\.(?:com|org|net|io|dev)\/|(?:^|\/)(?:node_modules|dist|build|target|out|coverage)\//;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
/** Two lower-case letters on each side of the hump leave out iPhone, gRPC and macOS. */
const CAMEL_OR_SNAKE = /^_*[a-z]{2}[a-z\d]*(?:[A-Z]+[a-z]|_[a-z])/;
const TYPE_NAME =
  /^[A-Z]\w+(?:Service|Controller|Manager|Store|Repository|Provider|Factory|Handler|Client|Helper|Utils?|Component|Builder|Validator|Parser|Adapter|Middleware|Calculator|Processor|Gateway)$/;
const NAMING_STYLE = /^(?:(?:lower|upper)?_?(?:camel|snake|pascal|kebab|screaming_snake)_?case|node_modules|x86_64)$/i;
const KIND_OF_SYMBOL = /^(?:class|function|method|interface|struct|enum|trait|component|hook|constant)$/i;

/** After these words a name is an example, or something that is meant not to exist. */
const ABSENT_FROM_HERE =
  /\b(?:(?:never|not|n['’]t|dont)\s+(?:use|call|add|create|commit|introduce)\b(?!.{0,80}\bdirectly\b)|avoid|instead of|rather than|no longer|e\.g\.|such as|example(?![\w./])|create(?= (?:an? )?(?:new )?`)|named like|formerly|used to be|we (?:removed|deleted|dropped|renamed|replaced))|, not\b/i;
/** Before these words, likewise. */
const ABSENT_UP_TO_HERE =
  /\b(?:was|were|is|are|been|got) (?:removed|deleted|renamed|replaced|gone|banned|forbidden)\b/i;

/** The files and symbols that a memory names as existing. When in doubt a word is left out: false alarms cost trust. */
export function referencesIn(text: string): Reference[] {
  const found = text
    .split(/(?<!\be\.g)[.;!?](?:\s|$)|[\n。；]/)
    .map(presentPartOf)
    .flatMap(referencesInSentence);
  return [...new Map(found.map((reference) => [reference.name, reference])).values()];
}

function presentPartOf(sentence: string): string {
  const start = ABSENT_UP_TO_HERE.exec(sentence)?.index ?? 0;
  return sentence.slice(start, ABSENT_FROM_HERE.exec(sentence)?.index);
}

function referencesInSentence(sentence: string): Reference[] {
  // A quoted path may hold spaces.
  const words =
    sentence.match(
      /`(?!(?:npx?|npm|node|python3?|bash|sh|go|git|cat|pytest|make) )[^`\s/]*(?: [^`\s/.-]+)?\/[^`]*\.\w+`|[^\s,"“”、，：（）\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]+/gu,
    ) ?? [];
  return words.flatMap((word, i): Reference | [] => {
    const bare = word.replace(/^[`'‘(]{1,3}/, '').replace(/(?:['’]s)?[`'’).:]{0,4}$/, '');
    const path = bare
      .replaceAll('\\', '/')
      .replace(/(?::\d{1,7}){1,2}(?:-\d{1,7})?$|#\w{1,80}$|::\w{1,80}$/, '')
      .replace(/^\.\//, '');
    if (FILE_ENDING.test(path)) {
      const isFile = !NOT_IN_WORKSPACE.test(path) && !path.split('/').every((part) => LIBRARY.test(part));
      return isFile ? { kind: 'file', name: path } : [];
    }
    const [qualified = '', call] = bare.split('(', 2);
    const parts = qualified.split(/\.|::|#|->/);
    const name = parts.at(-1) ?? '';
    if (!parts.every((part) => IDENTIFIER.test(part)) || NAMING_STYLE.test(name)) return [];
    const isLabelled = [words[i - 1], words[i + 1]].some((near) => KIND_OF_SYMBOL.test(near ?? ''));
    const isMarked = word.startsWith('`') || (isLabelled && !/^(?:Type|Java)Script$/.test(name));
    const isSymbol =
      (call !== undefined && !/^e?s$/.test(call)) ||
      CAMEL_OR_SNAKE.test(name) ||
      TYPE_NAME.test(name) ||
      (isMarked && /[a-z][A-Z][a-z]|[A-Z]_[A-Z]/.test(name)) ||
      (word.startsWith('`') && isLabelled);
    return isSymbol ? { kind: 'symbol', name } : [];
  });
}
