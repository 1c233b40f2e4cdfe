import { messageOf } from '../../errors';
import type { Notice, Reply, Request } from '../messages';
import { VectorService } from './service';

const send = (message: Notice | Reply) => process.send?.(message, undefined, undefined, () => undefined);
const service = new VectorService(send);

process.on('message', ({ id, method, parameters }: Request) => {
  const handle = service[method].bind(service) as (...parameters: unknown[]) => Promise<unknown>;
  handle(...parameters).then(
    (result) => send({ type: 'reply', id, result }),
    (error: unknown) => send({ type: 'reply', id, error: messageOf(error) }),
  );
});

// The channel closes however the engine ends, so this process never outlives it.
process.on('disconnect', () => process.exit());
// Ctrl+C reaches the whole process group, and it is for the engine to decide what gets saved.
process.on('SIGINT', () => undefined);
