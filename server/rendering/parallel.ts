import { readFileSync } from 'node:fs'
import { availableParallelism, totalmem } from 'node:os'
import type { Size } from '../../lib/scene/types.ts'

/**
 * Works through `items` in order, `width` at a time. The first failure aborts the others, and is thrown once they
 * have all ended, so that nothing still writes when the caller cleans up.
 */
export async function inParallel<Item>(
  items: readonly Item[],
  width: number,
  signal: AbortSignal | undefined,
  work: (item: Item, signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  signal?.throwIfAborted()
  const lanes = Array.from({ length: Math.min(width, items.length) }, () => new AbortController())
  const abort = (reason: unknown): void => lanes.forEach((lane) => lane.abort(reason))
  const forward = (): void => abort(signal?.reason)
  signal?.addEventListener('abort', forward)
  let next = 0
  await Promise.all(
    lanes.map(async (lane) => {
      while (next < items.length && !lane.signal.aborted) await work(items[next++]!, lane.signal).catch(abort)
    }),
  )
  signal?.removeEventListener('abort', forward)
  lanes[0]?.signal.throwIfAborted()
}

function readOrEmpty(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return ''
  }
}

/** Node 20 heeds which cores it is pinned to, but not a container's share of their time. */
export function usableCores(read = readOrEmpty, pinned = availableParallelism()): number {
  const legacy = (): string =>
    ['quota', 'period'].map((name) => read(`/sys/fs/cgroup/cpu/cpu.cfs_${name}_us`)).join(' ')
  const [quota = NaN, period = NaN] = (read('/sys/fs/cgroup/cpu.max') || legacy()).split(/\s+/).map(Number)
  return quota > 0 && period > 0 ? Math.min(pinned, Math.ceil(quota / period)) : pinned
}

/** A generous guess at one encoding process's memory. */
const bytesPerPixel = 200

/** How many segments to encode at once. Each process keeps two cores or more busy, once it has started. */
export function defaultConcurrency({ width, height }: Size): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity)
  const fitting = Math.floor((memory * 0.8) / (width * height * bytesPerPixel))
  return Math.max(1, Math.min(Math.floor(usableCores() / 2) + 1, fitting))
}
