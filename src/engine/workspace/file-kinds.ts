import { LIMITS, sizeInWords } from '../limits';

const setOf = (names: string) => new Set(names.split(/\s+/));

const BINARY =
  setOf(`png jpg jpeg gif webp avif ico icns bmp tif tiff psd mp3 mp4 mov avi webm wav ogg flac pdf doc docx
  xls xlsx ppt pptx zip gz tgz bz2 xz zst 7z rar tar jar war whl nupkg vsix ttf otf woff woff2 eot exe dll so dylib a o obj
  lib pdb class pyc wasm node bin db sqlite sqlite3 parquet npy npz pkl pt onnx safetensors gguf mo snk ds_store swp swo`);
const LOCK_FILES = setOf(`package-lock.json npm-shrinkwrap.json pnpm-lock.yaml go.sum go.work.sum packages.lock.json
  package.resolved .terraform.lock.hcl`);
const DATA = setOf('json jsonl ndjson geojson csv tsv xml yaml yml txt log svg po pot snap html htm dat out ambr');
const PROSE = setOf('md markdown mdx rst adoc rdoc txt org tex');

export const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** In lower case, without the dot. */
export function extensionOf(path: string): string {
  const name = nameOf(path);
  const dot = name.lastIndexOf('.');
  return dot < 0 ? '' : name.slice(dot + 1).toLowerCase();
}

export const isProse = (path: string): boolean => PROSE.has(extensionOf(path));

/** Why a file is not worth reading, judged by its name and size. */
export function whyNotRead(path: string, bytes: number): string | undefined {
  const name = nameOf(path).toLowerCase();
  const extension = extensionOf(name);
  if (BINARY.has(extension)) return 'binary';
  if (LOCK_FILES.has(name) || /^lock(b|file)?$/.test(extension)) return 'a lock file';
  if (/[.-]min\.(m?js|css)$|\.([cm]?[jt]s|css)\.map$/.test(name)) return 'minified';
  if (extension === 'svg') return 'an image';
  if (name.endsWith('~')) return 'a backup file';
  const textLimit = DATA.has(extension) ? LIMITS.dataFileBytes : LIMITS.codeFileBytes;
  const limit = extension === 'ipynb' ? LIMITS.readBytes : textLimit;
  return bytes > limit ? `too large: ${sizeInWords(bytes)}, and the limit is ${sizeInWords(limit)}` : undefined;
}

/** Why a file's text is not worth indexing. */
export function whyNotIndexed(path: string, text: string): string | undefined {
  const longLine = isProse(path) ? 5 * LIMITS.lineLength : LIMITS.lineLength;
  let [inLongLines, lines] = [0, 0];
  for (let start = 0; start < text.length; lines++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start > longLine) inLongLines += end - start;
    start = end;
  }
  // A source file may hold one long literal among many ordinary lines.
  if (inLongLines > text.length / 2 && (text.length - inLongLines < 200 || lines < 10 || inLongLines > 200_000)) {
    return `minified: most of it is in lines of over ${longLine} characters`;
  }
  return nestsTooDeeply(text) ? `brackets nested more than ${LIMITS.bracketNesting} deep` : undefined;
}

function nestsTooDeeply(text: string): boolean {
  let depth = 0;
  for (let i = 0; i < text.length && depth <= LIMITS.bracketNesting; i++) {
    const code = text.charCodeAt(i);
    if (code === 40 || code === 91 || code === 123) depth++;
    else if ((code === 41 || code === 93 || code === 125) && depth > 0) depth--;
  }
  return depth > LIMITS.bracketNesting;
}
