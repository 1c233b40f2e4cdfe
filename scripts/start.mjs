import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { compileAddon, installPackages } from './lib/dependencies.mjs';
import { main, node, ROOT, SetupError } from './lib/run.mjs';

const DEFAULT_QUESTION = '@codebase What is in this project, and where does it start?';
const WRONG_CALL = 2;

/** npm runs scripts from the package's folder, and names the user's own in INIT_CWD. */
function flowctx(args, stdio) {
  const cwd = process.env.INIT_CWD ?? process.cwd();
  return spawnSync(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], { cwd, stdio }).status ?? 1;
}

function answer(args) {
  const options = { dir: { type: 'string' }, budget: { type: 'string' }, help: { type: 'boolean', short: 'h' } };
  const { values, positionals } = parseArgs({ args, options, strict: false });
  // The command itself explains its flags, and a --dir without a value.
  if (values.help || values.dir === true) return flowctx(['context', ...args], 'inherit');

  const dir = `--dir=${values.dir ?? ROOT}`;
  const indexed = flowctx(['index', dir], ['ignore', 2, 2]);
  if (indexed === WRONG_CALL) return indexed;
  if (indexed !== 0) console.error('The index is not complete; the prompt uses what there is.');
  const question = positionals.length === 0 && !values.batch ? [DEFAULT_QUESTION] : [];
  return flowctx(['context', dir, ...question, ...args], 'inherit');
}

await main(() => {
  installPackages();
  try {
    compileAddon();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(`${error.message}\nGoing on without it.`);
  }
  node(['esbuild.config.mjs']);
  process.exitCode = answer(process.argv.slice(2));
});
