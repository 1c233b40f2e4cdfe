import { execFileSync } from 'node:child_process';

/** Workers, grammars and the command are run from `dist`, so it must match the source under test. */
export default function build() {
  execFileSync(process.execPath, ['esbuild.config.mjs'], { stdio: 'inherit' });
}
