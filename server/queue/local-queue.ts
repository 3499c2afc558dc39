import { laneWidths } from './jobs.ts'
import type { Flow, FlowOptions, JobKind, JobResults, Queue, Runner } from './jobs.ts'
import { withController } from './signals.ts'
import { Slots } from './slots.ts'

/** Runs flows on this machine. */
export class LocalQueue implements Queue {
  private readonly widths: Record<JobKind, number>
  private readonly lanes: Partial<Record<JobKind, Slots>> = {}

  constructor(
    private readonly runner: Runner,
    concurrency: number,
  ) {
    this.widths = laneWidths(concurrency)
  }

  private runJob<Kind extends JobKind>(
    job: Flow<Kind>['job'],
    { signal, onProgress }: FlowOptions,
    child?: number,
    priority?: number,
  ): Promise<JobResults[Kind]> {
    const lane = (this.lanes[job.kind] ??= new Slots(this.widths[job.kind]))
    const work = async (): Promise<JobResults[Kind]> => {
      onProgress?.(0, child)
      const result = await this.runner.run(job, { signal, onProgress: (done) => onProgress?.(done, child) })
      onProgress?.(1, child)
      return result
    }
    return lane.run(work, signal, priority)
  }

  run<Kind extends JobKind>(flow: Flow<Kind>, options: FlowOptions): Promise<JobResults[Kind]> {
    return withController(options.signal, async (controller) => {
      const shared = { ...options, signal: controller.signal }
      const children = (flow.children ?? []).map((child, index) => ({ ...child, index }))
      // Only as many children wait as their lane could take, however long the render is.
      const loops = [...new Set(children.map(({ job }) => job.kind))].flatMap((kind) => {
        const next = children.filter(({ job }) => job.kind === kind).values()
        return Array.from({ length: this.widths[kind] }, async () => {
          for (const { job, index, priority } of next) await this.runJob(job, shared, index, priority)
        })
      })
      await Promise.all(loops.map((loop) => loop.catch((error) => controller.abort(error))))
      return this.runJob(flow.job, shared)
    })
  }

  close(): Promise<void> {
    return this.runner.close()
  }
}
