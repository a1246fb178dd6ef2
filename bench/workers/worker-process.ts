import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { type Job, LIMIT_SIGNAL, REPLY_DESCRIPTOR, type Silence } from './protocol.js';

interface Running {
  child: ChildProcess;
  replies: AsyncIterator<string>;
  exit: Promise<unknown>;
}

/** One thread, and the kernels that OpenBLAS itself chooses for the processor. */
const OPENBLAS = { OPENBLAS_NUM_THREADS: '1', OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

const running = new Map<unknown, Running>();

/** A solver's process, kept between problems and started again after it is cut off or crashes. */
export class WorkerProcess<Request extends Job, Reply> {
  /** `command` gives the program and its arguments, and may install them first. */
  constructor(private readonly command: () => string[]) {}

  async request(request: Request): Promise<Reply | Silence> {
    const { child, replies, exit } = running.get(this) ?? (await this.start());
    child.stdin?.write(`${JSON.stringify(request)}\n`);
    const line = await replies.next();
    if (!line.done) return JSON.parse(line.value);
    await exit;
    running.delete(this);
    return child.signalCode === LIMIT_SIGNAL ? 'cut off' : 'crashed';
  }

  private async start(): Promise<Running> {
    const [program, ...args] = this.command();
    const child = spawn(program, args, {
      stdio: ['pipe', 'ignore', 'inherit', 'pipe'],
      env: { ...process.env, ...OPENBLAS },
    });
    await once(child, 'spawn');
    const exit = once(child, 'exit');
    // Writing to a worker that has died fails; its missing reply reports that.
    child.stdin?.on('error', () => {});
    const replies = createInterface(child.stdio[REPLY_DESCRIPTOR] as Readable)[Symbol.asyncIterator]();
    if ((await replies.next()).done) throw new Error(`a worker did not start: ${args.join(' ')}`);
    running.set(this, { child, replies, exit });
    return { child, replies, exit };
  }
}

/** The command that runs a worker written in TypeScript. */
export function nodeCommand(script: string, ...args: string[]): string[] {
  return [process.execPath, '--expose-gc', '--require', require.resolve('tsx/cjs'), script, ...args];
}

/** Ends every worker. A later request starts a fresh one. */
export async function closeWorkers(): Promise<void> {
  for (const { child, exit } of running.values()) {
    child.stdin?.end();
    await exit;
  }
  running.clear();
}
