/** The stable name of an error's cause. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'SIZE_MISMATCH'
  | 'INVALID_NUMBER'
  | 'INDEX_OUT_OF_RANGE'
  | 'UNKNOWN_FIELD'
  | 'UNKNOWN_OPTION'
  | 'INVALID_OPTION'
  | 'NOT_SYMMETRIC'
  | 'NOT_CONVEX'
  | 'MEMORY_LIMIT'
  | 'UNSUITABLE_SOLVER'
  | 'SOLVER_BUSY'
  | 'SOLVER_DISPOSED'
  | 'FILE_ACCESS'
  | 'FILE_SYNTAX'
  | 'FILE_UNSUPPORTED'
  | 'FILE_TOO_LARGE'
  | 'INTEGER_VARIABLES'
  | 'BINARY_MISSING'
  | 'INTERNAL';

/** Thrown for malformed input and for a solve that is refused. A problem without a solution is a result. */
export class ConeprogError extends Error {
  /** Always 'ConeprogError'. */
  override readonly name = 'ConeprogError';
  /** The cause, stable across releases; the message is not. */
  readonly code: ErrorCode;
  /** In a batch, the position of the problem at fault. */
  declare readonly index?: number;

  /** As `Error`'s, with the code first. */
  constructor(code: ErrorCode, message: string, options?: { cause?: unknown; index?: number }) {
    super(message, options);
    this.code = code;
    if (options?.index !== undefined) this.index = options.index;
  }
}
