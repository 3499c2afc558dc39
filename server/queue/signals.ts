import { setMaxListeners } from 'node:events'

/** Runs `work` with a controller of its own, which also aborts when `outer` does. */
export async function withController<Result>(
  outer: AbortSignal,
  work: (controller: AbortController) => Promise<Result>,
): Promise<Result> {
  outer.throwIfAborted()
  const controller = new AbortController()
  setMaxListeners(0, controller.signal)
  const abort = (): void => controller.abort(outer.reason)
  outer.addEventListener('abort', abort)
  try {
    return await work(controller)
  } finally {
    outer.removeEventListener('abort', abort)
  }
}

/** Stops waiting for `work`, which goes on. */
export function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error)
    if (signal.aborted) abort()
    signal.addEventListener('abort', abort)
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}

/** Runs `work` now, and again `seconds` after each run ends. The function that it returns stops that. */
export function repeat(
  seconds: number,
  work: () => Promise<void>,
  onError: (error: unknown) => void,
): () => void {
  let timer: NodeJS.Timeout | undefined
  let stopped = false
  const run = async (): Promise<void> => {
    await work().catch((error) => stopped || onError(error))
    if (!stopped) timer = setTimeout(() => void run(), seconds * 1000)
  }
  void run()
  return () => {
    stopped = true
    clearTimeout(timer)
  }
}
