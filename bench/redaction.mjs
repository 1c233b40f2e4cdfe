// Usage: node bench/redaction.mjs [--hits] FOLDER...
// Redacts every text file of the folders as code, and reports what changed and how fast.
import { build } from 'esbuild';
import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const MAX_FILE_BYTES = 1_000_000;
const ROUNDS = 3;

async function loadRedactor() {
  const entry = fileURLToPath(new URL('../src/engine/secrets/redactor.ts', import.meta.url));
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, format: 'esm', write: false });
  const { Redactor } = await import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`
  );
  return new Redactor();
}

function* textFiles(dir) {
  for (const entry of readdirSync(dir, { withFileTypes: true })) {
    const path = join(dir, entry.name);
    if (entry.isDirectory() && !['.git', 'node_modules'].includes(entry.name)) yield* textFiles(path);
    if (!entry.isFile()) continue;
    const bytes = readFileSync(path);
    if (bytes.length <= MAX_FILE_BYTES && !bytes.includes(0) && isUtf8(bytes)) yield { path, text: bytes.toString() };
  }
}

/** Processor time rather than the clock's, so that other work on the machine matters less. */
function bestSeconds(files, work) {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const start = process.cpuUsage();
    for (const { text } of files) work(text);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  });
  return Math.min(...rounds);
}

const { values: options, positionals: folders } = parseArgs({
  options: { hits: { type: 'boolean' } },
  allowPositionals: true,
});
if (folders.length === 0) {
  console.error('Usage: node bench/redaction.mjs [--hits] FOLDER...');
  process.exit(2);
}

const redactor = await loadRedactor();
const rows = {};
for (const folder of folders) {
  const files = [...textFiles(folder)];
  const row = { files: files.length, lines: 0, 'changed files': 0, 'changed lines': 0 };
  for (const { path, text } of files) {
    const lines = text.split('\n');
    row.lines += lines.length;
    const redacted = redactor.redact(text, 'code');
    if (redacted.count === 0) continue;
    row['changed files']++;
    redacted.text.split('\n').forEach((line, index) => {
      if (line === lines[index]) return;
      row['changed lines']++;
      if (options.hits) console.log(`${relative(folder, path)}:${index + 1}: ${lines[index].trim().slice(0, 160)}`);
    });
  }
  const megabytes = files.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0) / 1e6;
  const seconds = bestSeconds(files, (text) => redactor.redact(text, 'code'));
  const splitSeconds = bestSeconds(files, (text) => text.match(/\w+/g));
  rows[basename(folder)] = {
    ...row,
    'MB/s': Math.round(megabytes / seconds),
    'time / splitting into words': Number((seconds / splitSeconds).toFixed(2)),
  };
}
console.table(rows);
