import { compileAddon, installPackages } from './lib/dependencies.mjs';
import { main } from './lib/run.mjs';

await main(() => {
  installPackages();
  compileAddon();
});
