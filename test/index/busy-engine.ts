import { writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../src/engine/engine';

// A process that keeps changing files, indexing them and adding memories. It prints each memory once it is acknowledged.
const [dir, label] = process.argv.slice(2);
const engine = new Engine({ dirs: [dir] });
await engine.code.complete();
for (let round = 0; ; round++) {
  const { problem } = engine.summary();
  if (problem) throw new Error(problem);
  const { memory } = await engine.memories.add(`${label} ${round}`, { origin: 'cli' });
  writeSync(1, `${memory.text}\n`);
  for (let i = 0; i < 5; i++) {
    const name = `${label}_${round}_${i}`;
    writeFileSync(join(dir, `part_${(5 * round + i) % 20}.md`), `# ${name}\n\nThe shared ledger of ${name}.\n`);
  }
  await engine.code.freshness.rescan();
  await engine.code.complete();
}
