// Every solver runs in a process of its own, so that a crash, a hang or a slow factorisation costs one result
// and not the run. Requests are lines of JSON on standard input; replies come on descriptor 3, since solvers
// print on 1. The numbers pass through files.

/** The descriptor on which a worker replies. Its first line says that it is ready. */
export const REPLY_DESCRIPTOR = 3;

/** The signal with which a worker ends itself at its limit. */
export const LIMIT_SIGNAL = 'SIGPROF';

/** Solve the problem in `problemFile` several times, and write the answer to `answerFile`. */
export interface Job {
  problemFile: string;
  answerFile: string;
  runs: number;
  /** Seconds of processor time for all the runs. */
  limit: number;
  /** Whether to measure `bytes`. */
  memory: boolean;
}

/** The figures of the fastest run. */
export interface Figures {
  seconds: number;
  iterations: number;
  /** The processor time of the average run, which a busy machine hardly changes. */
  processorSeconds: number;
  /** The rise of resident memory at its peak. */
  bytes?: number;
}

/** Why a worker gave no reply. */
export type Silence = 'cut off' | 'crashed';
