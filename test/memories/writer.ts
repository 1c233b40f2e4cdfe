import { writeSync } from 'node:fs';
import { messageOf } from '../../src/engine/errors';
import { MemoryStore } from '../../src/engine/memories/memory-store';
import { Roots } from '../../src/engine/workspace/roots';

// A process that adds memories, and prints each one once it is acknowledged.
const [home, dir, label, count] = process.argv.slice(2);
const store = new MemoryStore({
  roots: new Roots([dir]),
  locations: { home, models: home, user: home },
  gate: { whyClosed: () => undefined, redact: (text) => ({ text, count: 0 }) },
  references: { hasFile: () => true, hasSymbol: () => true },
});
try {
  for (let i = 0; i < Number(count); i++) {
    const { memory } = await store.add(`${label} ${i}`, { origin: 'cli' });
    writeSync(1, `${memory.text}\n`);
  }
} catch (error) {
  writeSync(2, messageOf(error));
  process.exitCode = 1;
}
