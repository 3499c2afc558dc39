import { JobError } from './failure.ts'
import { engineGone, type JobResults, type Queue } from './jobs.ts'

/** The most that BullMQ takes. */
const lastPriority = 2 ** 21 - 1
/** The join's share of the progress, when there are parts. */
const joinShare = 0.05

export interface RenderFlowOptions {
  signal: AbortSignal
  /** How many renders its user has running, this one too. */
  share: number
  onProgress: (progress: number, secondsLeft: number | undefined) => void
}

async function planAndRun(
  queue: Queue,
  folder: string,
  options: RenderFlowOptions,
): Promise<JobResults['join']> {
  const { signal, share } = options
  const planning = { signal, onProgress: () => options.onProgress(0, undefined) }
  const { engine, parts } = await queue.run<'plan'>({ job: { kind: 'plan', folder } }, planning)
  const needed = [...new Map(parts.map((part) => [part.key, part])).values()].filter(({ cached }) => !cached)
  // A segment's priority is its place in its render. So a new render's first segments pass the rest of a long
  // one, and each further render of the same user goes at a fraction of the pace.
  const children = needed.map(({ kind, key }, index) => ({
    job: { kind, folder, key },
    priority: kind === 'sound' ? 1 : Math.min((index + 1) * share, lastPriority),
  }))

  const total = needed.reduce((sum, { weight }) => sum + weight, 0)
  const partsShare = total ? 1 - joinShare : 0
  const shares = new Map<number | undefined, number>()
  let started: number | undefined
  let progress = 0
  const onProgress = (done: number, child?: number): void => {
    const before = shares.get(child) ?? 0
    started ??= performance.now()
    shares.set(child, Math.max(before, done))
    if (child === undefined) progress = partsShare + done * (1 - partsShare)
    else if (done > before && total)
      progress += ((done - before) * (needed[child]?.weight ?? 0) * partsShare) / total
    const seconds = (performance.now() - started) / 1000
    const secondsLeft =
      seconds > 1 && progress > 0.02 ? Math.ceil((seconds * (1 - progress)) / progress) : undefined
    options.onProgress(Math.floor(Math.min(progress, 0.999) * 1000) / 1000, secondsLeft)
  }
  const result = await queue.run<'join'>(
    { job: { kind: 'join', folder }, children, engine },
    { signal, onProgress },
  )

  // To the join, the segments that were rendered for it look cached.
  const { rendered, cached, copied } = result.segments
  const fresh = Math.min(cached, needed.filter(({ kind }) => kind === 'segment').length)
  return { ...result, segments: { rendered: rendered + fresh, cached: cached - fresh, copied } }
}

/** Plans a render, has the parts that the cache lacks rendered, and has them joined. */
export async function runRenderFlow(
  queue: Queue,
  folder: string,
  options: RenderFlowOptions,
): Promise<JobResults['join']> {
  for (;;) {
    try {
      return await planAndRun(queue, folder, options)
    } catch (error) {
      if (!(error instanceof JobError && error.code === engineGone)) throw error
    }
  }
}
