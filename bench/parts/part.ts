import { Random } from '../model/random.js';
import { type Entry, entryId } from '../problems/entry.js';
import { code } from '../report/markdown.js';

/** What the command's flags tell a part. */
export interface Request {
  /** The problems of the part's sets, as far as the flags choose them. */
  entries: Entry[];
  /** The `performance.now()` after which no further problem is begun. */
  deadline: number;
  /** Seconds for one search over integers. */
  maxTime: number;
  /** The peers for integers, if not all. */
  peers?: string[];
  /** Whether those peers' cached times may stand for new ones. */
  reuse: boolean;
}

/** A piece of the benchmark that runs alone. */
export interface Part {
  summary: string;
  /** The sets that it takes, unless it has problems of its own. */
  sets?: string[];
  /** Prints a line for each problem, and returns the part's section of docs/benchmarks.md. */
  run(request: Request): Promise<string>;
  /** Does and caches what needs no quiet machine. `run` does whatever of that is missing. */
  survey?(request: Request): Promise<void>;
}

/** The problems until the deadline. They are shuffled if there is one, so that those taken are a fair sample. */
export function* inTime({ entries, deadline }: Pick<Request, 'entries' | 'deadline'>): Generator<Entry> {
  const keyed = entries.map((entry) => ({
    entry,
    key: deadline < Infinity ? new Random(entryId(entry)).uniform() : 0,
  }));
  for (const { entry } of keyed.sort((a, b) => a.key - b.key)) {
    if (performance.now() > deadline) return;
    yield entry;
  }
}

/** Sentences on the problems that a table leaves out: ours that failed, and those that the deadline cut. */
export function omissions(
  failures: { id: string; reason: string }[],
  taken: number,
  { entries }: Pick<Request, 'entries'>,
): string {
  const list = failures.map(({ id, reason }) => `${code(id)} (${reason})`).join(', ');
  return [
    list && `Not solved by coneprog: ${list}.`,
    taken < entries.length && `The run had time for a random ${taken} of the ${entries.length} problems.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The texts that are not empty, as paragraphs. */
export function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join('\n\n');
}
