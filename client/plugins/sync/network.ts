import { RequestError } from '../request.ts'

/** Whether a request failed in a way that trying again may mend. */
export function isPassing(error: unknown): boolean {
  if (error instanceof DOMException) return error.name === 'TimeoutError'
  if (!(error instanceof RequestError) || error.code === 'limit_exceeded') return false
  return [0, 408, 429, 502, 503, 504].includes(error.status)
}

const longestPause = 5000

/** Waits longer with each attempt, but ends early when the network comes back or `signal` aborts. */
export function pause(attempt: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const waiting = new AbortController()
    const end = (): void => {
      clearTimeout(timer)
      waiting.abort()
      resolve()
    }
    const timer = setTimeout(end, signal.aborted ? 0 : Math.min(250 * 2 ** attempt, longestPause))
    addEventListener('online', end, { signal: waiting.signal })
    signal.addEventListener('abort', end, { signal: waiting.signal })
  })
}

/** The URL of something under an endpoint, which keeps the endpoint's own query. */
export function under(endpoint: string, ...names: string[]): string {
  const url = new URL(endpoint)
  url.pathname = [url.pathname.replace(/\/$/, ''), ...names.map(encodeURIComponent)].join('/')
  return url.href
}
