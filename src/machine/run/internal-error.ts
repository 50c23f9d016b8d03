/** svejit itself has failed. The message says where the guest was, and what is likely to get round the fault. */
export class InternalError extends Error {
  override readonly name = 'InternalError';

  constructor(cause: Error, place: string, remedy: string | undefined) {
    const advice = remedy ? `; ${remedy} is likely to get round it` : '';
    super(`internal error near ${place}: ${cause.message}. This is a bug in svejit, not in the program${advice}`, {
      cause,
    });
  }
}

const fromEmbedder = new WeakSet<object>();

/** Calls the embedder's code from within ours. What it throws is no fault of svejit's, and reaches its caller unchanged. */
export function callEmbedder<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof Error) fromEmbedder.add(error);
    throw error;
  }
}

/** Whether an error is one that nobody meant to throw. Those that svejit means have classes of their own. */
export const isOurFault = (error: unknown): error is Error =>
  error instanceof Error &&
  /^(|Type|Range|Reference|Syntax|Runtime|Compile|Link)Error$/.test(error.name) &&
  !fromEmbedder.has(error);
